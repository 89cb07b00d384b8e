"""Syntax trees and terms. C programs have neither."""

from grader.builtins.entry import Builtin, Translation
from grader.builtins.state import RunState
from grader.builtins.typed import TEXT, VALUE, Trait, typed_as
from grader.messages import message
from grader.values.dag import branches, dag_listing
from grader.values.limits import Fault
from grader.values.model import Items, Tree, Value
from grader.values.operators import described, index, integer_for
from grader.values.printing import one_line
from grader.values.text import LINE, edged

MKNODE = Builtin(
    name="mknode",
    usage="mknode(op, child, ...)",
    least=1,
    other_names=("newnode",),
    evaluate=lambda state, label, *children: Tree(label, children),
    typed=typed_as("make_node", VALUE, VALUE),
    python=Translation(
        """
        @@ make_node


        def make_node(label, *children):
            return Term(label, children, is_tree=True)
        """,
    ),
    java=Translation(
        """
        @@ makeNode

            static Object makeNode(Object label, Object... children) {
                return new Term(label, List.of(children), true);
            }
        """,
    ),
)

MKLEAF = Builtin(
    name="mkleaf",
    usage="mkleaf(kind, value)",
    least=1,
    other_names=("newleaf",),
    evaluate=lambda state, *arguments: Tree(arguments[-1]),
    typed=typed_as("make_leaf", VALUE, VALUE),
    python=Translation(
        """
        @@ make_leaf


        def make_leaf(*arguments):
            return make_node(arguments[-1])
        """,
    ),
    java=Translation(
        """
        @@ makeLeaf

            static Object makeLeaf(Object... arguments) {
                return makeNode(arguments[arguments.length - 1]);
            }
        """,
    ),
)


def _head(state: RunState, value: Value) -> Value:
    """A constant is its own head, so that `head(t) == array` can be asked of any type."""
    return index(state, value, 0) if isinstance(value, Items) else branches(value)[0]


HEAD = Builtin(
    name="head",
    usage="head(term)",
    least=1,
    most=1,
    may_be_attribute=True,
    evaluate=_head,
    typed=typed_as("head_of", VALUE, VALUE),
    python=Translation(
        """
        @@ branches


        def branches(value):
            return (value.label, value.children) if isinstance(value, Term) else (value, ())
        @@ head_of


        def head_of(value):
        ?lists     if isinstance(value, list):
        ?lists         return item_of(value, 0)
            return branches(value)[0]
        """,
    ),
    java=Translation(
        """
        @@ asTerm

            static Term asTerm(Object value) {
                return value instanceof Term ? (Term) value : new Term(value, List.of(), true);
            }
        @@ headOf

            static Object headOf(Object value) {
        ?lists         if (value instanceof List) return itemOf(value, number(0));
                return asTerm(value).label;
            }
        """,
    ),
)


def _arg(state: RunState, value: Value, place: Value) -> Value:
    arguments, number = branches(value)[1], integer_for("arg", place)
    if not 1 <= number <= len(arguments):
        shown = one_line(place, 40)
        problem = message("evaluation.no-such-argument", index=shown, term=described(value), count=len(arguments))
        raise Fault("no-such-item", problem)
    return arguments[number - 1]


ARG = Builtin(
    name="arg",
    usage="arg(term, i)",
    least=2,
    most=2,
    evaluate=_arg,
    typed=typed_as("argument_of", VALUE, VALUE),
    python=Translation(
        """
        @@ argument_of


        def argument_of(value, place):
            return item_of(list(branches(value)[1]), as_number(place) - 1)
        """,
    ),
    java=Translation(
        """
        @@ argumentOf

            static Object argumentOf(Object value, Object place) {
                return itemOf(asTerm(value).children, asNumber(place).subtract(number(1)));
            }
        """,
    ),
)

DAG = Builtin(
    name="dag",
    usage="dag(tree)",
    least=1,
    most=1,
    evaluate=lambda state, tree: edged(dag_listing(tree, state), LINE, LINE),
    typed=typed_as("dag", TEXT, VALUE),
    traits=(Trait.EDGED,),
    python=Translation(
        r'''
        @@ dag


        def dag(root):
            """The value-number method: a node a line, equal subtrees once."""
            numbers, visited = {}, {}

            def number_of(value):
                if id(value) not in visited:
                    label, children = branches(value)
                    node = (show(label), *[str(number_of(child)) for child in children])
                    visited[id(value)] = numbers.setdefault(node, len(numbers) + 1)
                return visited[id(value)]

            number_of(root)
            listing = "\n".join(f"{number}: {' '.join(node)}" for node, number in numbers.items())
        ?edges     return instruction(listing)
        ?!edges     return listing
        ''',
    ),
    java=Translation(
        r"""
        @@ dag

            /** The value-number method: a node a line, equal subtrees once. */
            static String dag(Object root) {
                Map<List<String>, Integer> numbers = new LinkedHashMap<>();
                valueNumber(root, numbers, new IdentityHashMap<>());
                StringJoiner listing = new StringJoiner("\n");
                numbers.forEach((node, place) -> listing.add(place + ": " + String.join(" ", node)));
        ?edges         return instruction(listing.toString());
        ?!edges         return listing.toString();
            }

            static int valueNumber(Object value, Map<List<String>, Integer> numbers, Map<Object, Integer> visited) {
                if (!visited.containsKey(value)) {
                    List<String> node = new ArrayList<>(List.of(show(asTerm(value).label)));
                    for (Object child : asTerm(value).children) node.add(String.valueOf(valueNumber(child, numbers, visited)));
                    numbers.putIfAbsent(node, numbers.size() + 1);
                    visited.put(value, numbers.get(node));
                }
                return visited.get(value);
            }
        """,  # noqa: E501
    ),
)
