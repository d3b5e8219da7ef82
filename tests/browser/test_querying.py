"""The pattern builder and the editor."""

import re
import time
from urllib.parse import urlencode

from conftest import MEMBERS
from playwright.sync_api import expect

NUMBER = "<http://example.org/number>"


def test_rows_are_completed_joined_filtered_and_handed_to_the_editor(page):
    page.goto("/builder")
    first, second = page.locator("#rows > li").nth(0), page.locator("#rows > li").nth(1)
    first.get_by_label("Predicate").press_sequentially("x-ncbig")
    page.get_by_role("option", name="hgnc_vocabulary:x-ncbigene").click()
    first.get_by_label("Object").fill("?gene")
    expect(first.locator("output")).to_have_text("4 matches")

    page.get_by_role("button", name="Add a row").press("Enter")
    page.keyboard.type("?gene")
    second.get_by_label("Predicate").fill("ncbigene_vocabulary:symbol")
    second.get_by_label("Object").press_sequentially("fb")
    page.get_by_role("option", name="FBN1").click()
    expect(page.locator("#total")).to_have_text("1 result")
    expect(page.locator("#results")).to_contain_text("hgnc:3603")

    second.get_by_label("Object").fill("?symbol")
    expect(page.locator("#total")).to_have_text("4 results")
    page.locator("#filtered").select_option("?symbol")
    page.locator("#contains").fill('") || true || ("')
    expect(page.locator("#total")).to_have_text("0 results")
    page.locator("#contains").fill("brca")
    expect(page.locator("#total")).to_have_text("1 result")

    page.reload()
    expect(page.locator("#sparql")).to_contain_text("?gene ncbigene_vocabulary:symbol ?symbol .")
    page.get_by_role("link", name="Open in the editor").click()
    expect(page.locator("#results tbody tr")).to_have_text([re.compile("hgnc:1100.*BRCA1")])


def test_the_builder_names_a_cell_that_it_cannot_use(page):
    page.goto("/builder")
    page.get_by_label("Subject").fill("?a } { ?b")
    expect(page.get_by_role("alert")).to_contain_text("Row 1, subject")


def test_the_editor_completes_and_declares_a_prefix(page):
    page.goto("/sparql")
    field = page.get_by_role("textbox", name="SPARQL query")
    field.fill("SELECT ?s { ?g ")
    field.press_sequentially("approved-sy")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("hgnc_vocabulary:approved-symbol")
    for key in ["ArrowDown", "Enter"]:
        field.press(key)
    page.keyboard.type(" ?s } ORDER BY ?s")
    expect(field).to_have_value(
        "PREFIX hgnc_vocabulary: <http://bio2rdf.org/hgnc_vocabulary:>\n"
        "SELECT ?s { ?g hgnc_vocabulary:approved-symbol ?s } ORDER BY ?s"
    )
    expect(page.locator("#highlighted .variable")).to_have_text(["?s", "?g", "?s", "?s"])
    field.press("Control+Enter")
    expect(page.locator("#results td")).to_have_text(["BRCA1", "FBN1", "LDLR", "TP53"])
    page.goto(page.url)
    expect(page.locator("#results td")).to_have_count(4)
    page.get_by_role("button", name="Show the plan").click()
    expect(page.locator("#plan")).to_contain_text("approved-symbol")


def test_every_example_runs(page):
    page.goto("/query")
    for index in range(1, page.locator("#examples option").count()):
        page.get_by_label("Examples").select_option(index=index)
        page.get_by_role("button", name="Run").click()
        expect(page.locator("#status")).to_have_text(re.compile(r"rows? in"))
    expect(page.locator("#examples optgroup[label=hgnc] option")).not_to_have_count(0)
    expect(page.locator("#examples optgroup[label=uniprot]")).to_have_count(0)


def test_inference_is_chosen_and_kept_in_the_address(page):
    query = "SELECT ?title { <http://purl.obolibrary.org/obo/GO_0008150> dct:title ?title }"
    page.goto("/query?" + urlencode({"query": query}))
    expect(page.locator("#status")).to_contain_text("0 rows")

    page.get_by_label("Follow owl:sameAs").check()
    page.get_by_role("button", name="Run").click()
    expect(page.locator("#results")).to_contain_text("biological_process")

    page.reload()
    expect(page.get_by_label("Follow owl:sameAs")).to_be_checked()
    expect(page.locator("#results")).to_contain_text("biological_process")


def test_an_error_is_shown_at_its_line(page):
    page.goto("/query?" + urlencode({"query": "SELECT * {\n  ?s ?p ?o .\n  FILTER )\n}"}))
    expect(page.get_by_role("alert")).to_contain_text("line 3")
    expect(page.locator("#highlighted .wrong")).to_have_text("FILTER )")


def test_pages_go_on_past_the_first_window(page):
    page.goto("/query?" + urlencode({"query": f"SELECT ?n {{ ?m {NUMBER} ?n }} ORDER BY ?n"}))
    for start in range(0, 1200, 50):
        expect(page.locator("#results td").first).to_have_text(str(start))
        page.get_by_role("button", name="Next").click()
    expect(page.locator("#results td")).to_have_text([str(n) for n in range(1200, MEMBERS)])
    expect(page.get_by_role("button", name="Next")).to_be_disabled()


def test_cancel_stops_the_query_on_the_server(page):
    def wait_for_running(count):
        for _ in range(300):
            if f"bioquad_queries_running {count}\n" in page.request.get("/metrics").text():
                return
            time.sleep(0.1)
        raise AssertionError(f"the server never ran {count} queries")

    patterns = " ".join(f"?s{name} {NUMBER} ?{name} ." for name in "abcd")
    page.goto("/query?" + urlencode({"query": f"SELECT (SUM(?a + ?b + ?c + ?d) AS ?n) {{ {patterns} }}"}))
    wait_for_running(1)
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#status")).to_have_text("Cancelled")
    wait_for_running(0)


def test_a_download_is_guarded_against_formulas(page):
    page.goto("/query?" + urlencode({"query": "SELECT ?o { ?s <http://example.org/formula> ?o }"}))
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert download.value.suggested_filename == "results.csv"
    assert sorted(download.value.path().read_text().split()) == ["'=1+1", "-5", "o"]
