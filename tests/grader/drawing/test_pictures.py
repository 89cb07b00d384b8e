from xml.etree import ElementTree

import pytest

from grader.drawing.annotated_tree import annotated_tree_svg
from grader.drawing.dependency_graph import dependency_graph_svg
from grader.drawing.syntax_tree import syntax_tree_svg
from tests.support.engine.translating import case_named, translator_for, translator_of

pytestmark = pytest.mark.needs("graphviz")

SVG = "{http://www.w3.org/2000/svg}"
PICTURES = [annotated_tree_svg, dependency_graph_svg, syntax_tree_svg]
TREES = case_named("syntax trees")


def annotated(case, text):
    return translator_for(case).run(text, annotate=True).annotated


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter(SVG + "text")]


def place(svg, text):
    element = next(each for each in ElementTree.fromstring(svg).iter(SVG + "text") if each.text == text)
    return float(element.get("x")), float(element.get("y"))


def test_the_annotated_tree_has_values_under_their_nodes_from_left_to_right():
    svg = annotated_tree_svg(annotated(case_named("products with an inherited attribute"), "3*5"))
    assert {"↑val = 15", "↓inh = 3", "↓inh = 15", "ε"} <= set(texts(svg))
    assert place(svg, "lexval = 3")[0] < place(svg, "*")[0] < place(svg, "lexval = 5")[0]
    assert place(svg, "↑val = 15")[1] < place(svg, "↓inh = 3")[1] < place(svg, "↓inh = 15")[1]


@pytest.mark.parametrize("operands", [2, 400])
def test_a_mark_is_more_than_a_colour_and_is_never_cut_off(operands):
    tree = annotated(TREES, "z" + "+a" * operands)
    marked = next(instance for instance in tree.instances if instance.node.symbol == "T")
    svg = annotated_tree_svg(tree, marked)
    assert [text for text in texts(svg) if "▶" in text] == ["▶ ↑node = z"]
    assert 'stroke-width="3"' in svg and 'stroke-width="3"' not in annotated_tree_svg(tree)


def test_the_dependency_graph_numbers_its_vertices_and_has_an_arrow_for_each_read():
    tree = annotated(case_named("declarations"), "real p, q")
    svg = dependency_graph_svg(tree)
    assert {"1 type", "2 inh", "3 inh", "4 entry", "5", "6 entry", "7"} <= set(texts(svg))
    arrows = [
        each for each in ElementTree.fromstring(svg).iter(SVG + "polygon") if each.get("fill") == each.get("stroke")
    ]
    assert len(arrows) == sum(len(vertex.reads) for vertex in tree.order) == 6


def test_a_dag_shares_what_the_tree_repeats():
    tree = annotated(TREES, "(a-b)+(a-b)")
    assert sorted(texts(syntax_tree_svg(tree))) == ["+", "-", "-", "a", "a", "b", "b"]
    assert sorted(texts(syntax_tree_svg(tree, shared=True))) == ["+", "-", "1", "2", "3", "4", "a", "b"]


def test_a_scheme_that_calls_dag_is_drawn_as_one():
    text = "S -> A { print(dag(A.t)) }\nA -> id { A.t = mknode('+', mkleaf(id), mkleaf(id)) }"
    assert texts(syntax_tree_svg(translator_of(text).run("a", annotate=True).annotated)).count("a") == 1


def test_there_is_no_syntax_tree_where_none_was_built():
    assert syntax_tree_svg(annotated(case_named("desk calculator"), "1n")) is None


@pytest.mark.parametrize("draw", PICTURES)
@pytest.mark.parametrize("word", ["<script>a</script>", '"\\N&amp;]]>', "<<b>x</b>>", "层次", "a\x00\ud800"], ids=ascii)
def test_labels_stay_text_and_nothing_needs_inline_style(draw, word):
    translator = translator_of("句 -> word { 句.树 = mkleaf(word) }", tokens={"word": r"\S+"})
    svg = draw(translator.run(word, annotate=True).annotated, language="zh")
    elements = list(ElementTree.fromstring(svg.encode()).iter())
    assert any(text.endswith(word.replace("\x00", "\ufffd").replace("\ud800", "\ufffd")) for text in texts(svg))
    assert {each.tag.removeprefix(SVG) for each in elements} <= {"svg", "title", "rect", "g", "path", "polygon", "text"}
    assert not {name for each in elements for name in each.attrib} & {"style", "id", "href", "onload"}
    assert svg.startswith("<svg ") and not elements[0].get("aria-label").isascii()


@pytest.mark.parametrize("draw", PICTURES)
def test_a_large_tree_gives_a_bounded_picture_that_says_so(draw):
    svg = draw(annotated(TREES, "(a+" * 1_500 + "b" + ")" * 1_500))
    assert len(svg) < 250_000 and "shown" in texts(svg)[-1]


def test_a_tree_that_doubles_is_drawn_in_part():
    text = "P -> S\nS -> a S1 { S.t = mknode('+', S1.t, S1.t) }\nS -> b { S.t = mkleaf(b) }"
    tree = translator_of(text).run("a" * 80 + "b", annotate=True).annotated
    assert "top levels" in texts(syntax_tree_svg(tree))[-1]
    assert texts(syntax_tree_svg(tree, shared=True)).count("+") == 80
