"""Genes, diseases and drugs, with no query."""

import re

from conftest import MARKUP
from playwright.sync_api import expect


def test_a_pasted_list_is_mapped_and_downloaded(page):
    page.goto("/")
    page.get_by_role("link", name="Map", exact=True).click()
    page.get_by_label("Symbols, names or identifiers").fill(f"p53\n{MARKUP}\n=1+1")
    page.get_by_label("To", exact=True).fill("uniprot")
    page.get_by_role("button", name="Map").click()
    rows = page.locator("#mapped tbody tr")
    expect(rows.first).to_have_text(re.compile("p53.*alias.*hgnc:11998 TP53.*uniprot:P04637"))
    expect(rows.nth(1)).to_contain_text(MARKUP)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as CSV").click()
    assert download.value.path().read_text().splitlines()[-1] == "'=1+1,none,,,,"


def test_a_misspelt_search_leads_to_the_gene_with_its_reason_and_species(page):
    page.goto("/search?q=BRAC1")
    page.locator("#suggestions").get_by_role("link", name="BRCA1").click()
    expect(page.locator(".hits > li").first).to_have_text(re.compile("BRCA1 hgnc:1100.*Homo sapiens.*symbol: BRCA1"))


def test_a_genes_table_is_sorted_downloaded_and_opened_as_a_query(page):
    page.goto("/ncbigene:7157")
    expect(page.locator("h1")).to_have_text("TP53")
    expect(page.locator("#facts")).to_contain_text(re.compile("LFS1.*hgnc:11998.*uniprot:P04637"))
    # The sample annotates the gene's protein to two terms.
    terms = [re.compile("go:0006915"), re.compile("go:0006974")]
    expect(page.locator("#functions tbody tr")).to_have_text(terms)
    for _ in range(2):
        page.locator("#functions").get_by_role("link", name="Term").click()
    expect(page.locator("#functions tbody tr")).to_have_text(terms[::-1])
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert len(download.value.path().read_text().splitlines()) == 3
    page.locator("#functions").get_by_role("link", name="SPARQL").click()
    expect(page.locator("#results tbody tr")).to_have_count(2)


def test_a_term_has_the_genes_of_its_descendants(page):
    page.goto("/go:0006281")
    page.locator("#facts div", has_text="parents").get_by_role("link").click()
    expect(page).to_have_url("/go:0006974")
    expect(page.locator("#genes tbody tr")).to_have_text([re.compile("BRCA1.*DNA repair"), re.compile("TP53")])


def test_an_empty_answer_has_a_hint_until_the_next_run(page):
    page.goto("/query?query=SELECT * { ?gene hgnc_vocabulary:approved-symbol 'tp53' }")
    expect(page.locator("#hints")).to_contain_text('the data has "TP53"')
    expect(page.locator("#results")).to_be_empty()
    page.locator("#query").fill("SELECT * { ?gene hgnc_vocabulary:approved-symbol 'TP53' }")
    page.get_by_role("button", name="Run").click()
    expect(page.locator("#results")).to_contain_text("hgnc:11998")
    expect(page.locator("#hints")).to_be_empty()


def test_the_builder_takes_any_descendant(page):
    page.goto("/builder")
    page.locator("[name=predicate]").fill("goa_vocabulary:process")
    page.locator("[name=object]").fill("GO:0006974")
    expect(page.locator("#total")).to_have_text("1 result")
    page.keyboard.press("Escape")
    page.get_by_label("or any descendant").check()
    # BRCA1 is annotated to its child, DNA repair.
    expect(page.locator("#total")).to_have_text("2 results")
    page.reload()
    expect(page.get_by_label("or any descendant")).to_be_checked()
