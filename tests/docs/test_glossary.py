import re

from tests.support.checkout import ROOT


def test_each_chinese_term_is_one_that_the_product_uses():
    sources = [
        *ROOT.glob("submissions/**/*.po"),
        *ROOT.glob("submissions/locale/*.toml"),
        *ROOT.glob("grader/messages/*.toml"),
        ROOT / "docs/notation.zh.md",
    ]
    texts = "".join(path.read_text("utf-8") for path in sources)
    terms = re.findall("[\u4e00-\u9fff]+", (ROOT / "docs/glossary.md").read_text("utf-8").replace("| 中文 |", ""))
    assert terms
    assert [term for term in terms if term not in texts] == []
