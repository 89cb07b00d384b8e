"""Files whose names are longer than Linux allows. The programs are invented."""

import pytest

from tests.support.engine.sandboxes import build_and_run, on, outputs, said

A, B, LATIN = "语法分析" * 30, "语法分析" * 29 + "词法分析", "x" * 300
PROGRAMS = {
    "c": {f"{A}/{A}.c": f'#include "../{B}.h"\nint main() {{ puts("ok"); }}', f"{B}.h": "#include <stdio.h>"},
    "python": {f"{A}.py": f"import {B}\nprint({B}.word + open('{A}.txt').read())", f"{B}.py": "word = 'o'"},
    "java": {
        f"{A}.java": f"public class {A} {{ public static void main(String[] a) {{ new {B}.Inner(); }} }}",
        f"{B}.java": f'public class {B} {{ static class Inner {{ Inner() {{ System.out.print("ok"); }} }} }}',
    },
    "bison": {f"{A}.y": "%{\n#include <stdio.h>\n%}\n%%\ns: 'a' { puts(\"ok\"); };\n"},
    "antlr": {f"{A}.g4": f"grammar {A};\ns: 'a' {{ System.out.print(\"ok\"); }};\n"},
    "rust": {f"{A}.rs": f'#[path = "{B}.rs"] mod b;\nfn main() {{ b::f() }}', f"{B}.rs": 'pub fn f() { print!("ok") }'},
    "ocaml": {f"{A}.ml": f"let () = print_string {LATIN.title()}.word", f"{LATIN}.ml": 'let word = "ok"'},
}


@pytest.mark.parametrize(
    "language",
    [pytest.param(name, marks=on("bubblewrap", name, long=name not in ("c", "python"))) for name in PROGRAMS],
)
def test_it_builds_with_its_includes_and_imports(language):
    assert outputs(PROGRAMS[language], "a", data={f"{A}.txt": "k"}) == ["ok"]


@pytest.mark.needs("sandbox", "c")
def test_a_message_names_the_students_file():
    deep = "/".join([A] * 12) + ".c"
    assert said(build_and_run({deep: "int main() {\n return x; }"})[0]) == [("tool-says", deep, 2)]
    build, _ = build_and_run({f"{A}.c": "int main() {}", f"{B}.c": "int main() { return 1; }"})
    assert f"{A}.c" in build.diagnostics[0].text()


@pytest.mark.needs("sandbox", "python")
def test_a_trace_names_the_students_file():
    _, [run] = build_and_run({f"{A}.py": "\nprint(1 / 0)"}, "")
    assert run.trace.frames == ((f"{A}.py", 2),)
