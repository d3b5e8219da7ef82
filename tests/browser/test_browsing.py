"""Finding and reading, with no query."""

import hashlib
import re
from urllib.parse import quote, urlencode

import pytest
from conftest import MARKUP, MEMBERS, serving
from playwright.sync_api import expect

ODD = "/entity?iri=" + quote("http://example.org/odd")
PAGES = [
    "/",
    "/search?q=tp53",
    "/hgnc:11998",
    "/datasets/hgnc",
    "/datasets/hgnc/matrix",
    "/map?term=p53&to=ncbigene,uniprot",
    "/go:0006974?table=genes",
    "/builder",
    "/query",
    "/no:such",
]


def test_the_home_page_lists_datasets_and_draws_their_links(page):
    page.goto("/")
    expect(page.locator("#datasets tbody tr")).to_have_count(6)
    expect(page.locator("#datasets tr", has_text="hgnc")).to_contain_text(re.compile("quads.*CC0.*date unknown"))
    failed = page.locator("#datasets tr", has_text="last run failed")
    failed.get_by_text("Last failure").click()
    expect(failed.get_by_text("go.obo")).to_be_visible()
    # Each of the sample's four genes has an NCBI Gene number.
    expect(page.locator("#map path title", has_text="hgnc → ncbigene")).to_contain_text("4 links, 4 with a record")
    page.locator("#map text", has_text="ncbigene").click()
    expect(page).to_have_url("/datasets/ncbigene")


def test_a_gene_is_found_and_followed_by_keyboard(page):
    page.goto("/")
    page.get_by_role("combobox", name="Search").focus()
    page.keyboard.type("HGNC:11998")
    expect(page.get_by_role("option").first).to_contain_text("hgnc:11998")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page).to_have_url("/hgnc:11998")
    expect(page.locator("section.statements").first).to_contain_text(re.compile("From hgnc.*tumor protein p53"))
    expect(page.locator("#provider")).to_have_attribute("href", re.compile(r"^https://www\.genenames\.org/.*11998$"))
    assert '"TP53"' in page.request.get(page.get_by_role("link", name="Turtle").get_attribute("href")).text()
    page.locator("section.statements a[title='ncbigene:7157']").press("Enter")
    expect(page.locator("#incoming a[title='hgnc:11998']")).to_be_visible()


def test_facets_narrow_a_search(page):
    page.goto("/search?q=fibrillin")
    expect(page.locator("#by-dataset")).to_contain_text("ncbigene")
    page.locator("#by-dataset").get_by_role("link", name="hgnc").click()
    expect(page.locator(".hits > li")).to_have_text([re.compile("hgnc:3603")])
    page.get_by_title("Remove this filter").click()
    page.locator("#by-class a[title='ncbigene_vocabulary:Gene']").click()
    expect(page.locator(".hits > li")).to_have_text([re.compile("ncbigene:2200")])


def test_incoming_links_are_paged(page):
    page.goto("/NCBITaxon:9606")
    expect(page.locator("h1")).to_have_text("Homo sapiens")
    page.get_by_role("link", name=f"All {MEMBERS:,}").click()
    expect(page.locator(".values li")).to_have_count(100)
    page.get_by_role("link", name="Last").first.click()
    expect(page.locator(".values li")).to_have_text([f"http://example.org/m{n}" for n in range(1200, MEMBERS)])


def test_a_dataset_page_has_history_downloads_charts_and_examples(page):
    page.goto("/datasets/hgnc")
    page.locator("#history").get_by_text("+1 records since").click()
    expect(page.locator("#history tr", has_text="hgnc_vocabulary:approved-symbol").locator(".number")).to_have_text(
        ["3", "4", "+1"]
    )
    expect(page.locator("#classes tr", has_text="HGNC Official Gene Symbol").locator(".number")).to_have_text("4")
    expect(page.locator("svg.schema text", has_text="ncbigene:…")).to_be_visible()
    row = page.locator("#downloads tr", has_text="hgnc.nq.gz")
    with page.expect_download() as download:
        row.get_by_role("link").click()
    expect(row.locator(".sum")).to_have_text(hashlib.sha256(download.value.path().read_bytes()).hexdigest())
    page.locator("#examples a").first.click()
    expect(page.locator("#results")).to_contain_text("uniprot:P04637")


def test_the_matrix_shows_a_triple_on_hover_and_isolates_on_a_click(page):
    page.goto("/datasets/lab/matrix")
    # Eleven statements are about the oddity.
    total = 2 * MEMBERS + 11
    expect(page.locator("#status")).to_have_text(f"{total:,} of {total:,} triples")
    # All members lead to the one taxon, so its column is a solid line.
    box = page.locator("#plot").bounding_box()
    page.mouse.move(box["x"] + box["width"] - 4, box["y"] + box["height"] / 2)
    expect(page.locator("#triple")).to_have_text(
        re.compile(r"^http://example.org/m0[56]\d\d http://example.org/in taxonomy:9606$")
    )
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#legend [aria-pressed=true]")).to_contain_text("example.org/in")
    page.mouse.wheel(0, -100)
    expect(page.locator("#status")).to_contain_text(f"{MEMBERS:,} of {total:,} triples, enlarged")
    for key in ["0", "ArrowRight", "ArrowRight", "+", "Enter"]:
        page.locator("#plot").press(key)
    expect(page.locator("#triple")).to_contain_text("http://example.org/m0000")
    expect(page.locator("#status")).to_have_text(f"{MEMBERS:,} of {total:,} triples, enlarged 2.0 times")


@pytest.mark.parametrize(
    "path",
    [
        "/",
        ODD,
        "/datasets/lab",
        "/search?q=zebra",
        "/search?" + urlencode({"q": "a", "dataset": MARKUP}),
        "/entity?" + urlencode({"iri": MARKUP}),
        "/query?" + urlencode({"query": f"# {MARKUP}\nSELECT ?o {{ <http://example.org/odd> ?p ?o }}"}),
    ],
)
def test_text_stays_text(page, path):
    assert "script-src 'self';" in page.goto(path).headers["content-security-policy"]
    expect(page.locator("#results" if "query" in path else "main")).to_contain_text(MARKUP)
    expect(page.locator("main img, main script")).to_have_count(0)
    schemes = page.eval_on_selector_all(
        "a[href]", "all => all.map(a => new URL(a.getAttribute('href'), location).protocol)"
    )
    assert set(schemes) <= {"http:", "https:"}


def test_suggestions_stay_text_and_blank_nodes_can_be_followed(page):
    page.goto("/")
    page.get_by_role("combobox").press_sequentially("zebra")
    page.get_by_role("option", name=MARKUP).click()
    expect(page.get_by_role("link", name="https://example.org/elsewhere")).to_have_attribute(
        "href", "https://example.org/elsewhere"
    )
    page.get_by_role("link", name="unnamed part").click()
    expect(page.locator("h1")).to_have_text("unnamed part")


@pytest.mark.parametrize("path", PAGES)
def test_a_page_fits_a_phone_and_follows_the_theme(page, path):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(path, wait_until="networkidle")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    for scheme, is_light in [("light", True), ("dark", False)]:
        page.emulate_media(color_scheme=scheme)
        colours = page.evaluate("['backgroundColor', 'color'].map(name => getComputedStyle(document.body)[name])")
        paper, ink = (int(re.search(r"\d+", colour)[0]) for colour in colours)
        assert abs(paper - ink) > 150 and (paper > ink) == is_light
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_focused()


def test_an_empty_store_explains_what_to_run(page, tmp_path):
    with serving(tmp_path) as address:
        for path in ["/", "/search?q=tp53", "/builder", "/query"]:
            page.goto(address + path)
            expect(page.locator("#empty")).to_contain_text("bioquad run hgnc")


def test_a_browser_gives_the_token_as_a_password(browser, home):
    with serving(home, BIOQUAD_TOKEN="sesame") as address:
        for password, status in [("wrong", 401), ("sesame", 200)]:
            page = browser.new_page(http_credentials={"username": "me", "password": password})
            assert page.goto(address + "/query?query=ASK{}").status == status
        expect(page.locator("#results")).to_have_text("Yes")
