"""A batch as JUnit XML, which CI services show as test results."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from trigen.errors import printable
from trigen.studies.member import Outcome


def to_junit(names: Sequence[str], outcomes: Sequence[Outcome]) -> bytes:
    """A suite for each member, with a case for its run and one for each check."""
    root = Element("testsuites", name="trigen batch")
    for name, outcome in zip(names, outcomes, strict=True):
        seconds = f"{outcome.seconds:.3f}"
        suite = SubElement(root, "testsuite", name=name, time=seconds)
        run = SubElement(suite, "testcase", classname=name, name="run", time=seconds)
        if outcome.message:
            _explain(SubElement(run, "error", type=outcome.status.value), outcome.message)
        for check in outcome.checks:
            case = SubElement(suite, "testcase", classname=name, name=printable(check.figure), time="0")
            if check.failure:
                _explain(SubElement(case, "failure", type="expect"), check.failure)
    for group in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            group.set(count, str(len(group.findall(f".//{tag}"))))
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True) + b"\n"


def _explain(element: Element, message: str) -> None:
    element.text = printable(message)
    element.set("message", element.text.partition("\n")[0])
