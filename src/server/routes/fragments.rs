//! `/fragments`: Triple Pattern Fragments over the union of all graphs.

use super::rdf::{self, RdfDocument, iri};
use super::{Shared, root};
use crate::home::Generation;
use crate::server::error::{Refusal, Result};
use crate::server::parameters::Parameters;
use crate::store::{OBJECT, PREDICATE, SUBJECT, Segment};
use axum::extract::State;
use axum::http::{HeaderMap, Uri};
use axum::response::Response;
use oxrdf::{BlankNode, Literal, NamedNode, Term};
use url::form_urlencoded::Serializer;

const POSITIONS: [&str; 3] = ["subject", "predicate", "object"];

struct FragmentPage {
    root: String,
    /// As it was asked for, which is how a client finds the page's controls.
    address: Term,
    /// The parameters that name the fragment, encoded.
    selector: String,
    pattern: [Option<Term>; 3],
    number: u64,
    size: u64,
}

pub async fn page(State(app): Shared, uri: Uri, headers: HeaderMap) -> Result<Response> {
    let parameters = Parameters::of(&uri)?;
    let size = app.workspace.settings.server.fragment_page_size;
    let page = FragmentPage::asked(root(&app, &headers)?, &uri, &parameters, size.get().into())?;

    let write = move |store: &Generation, document: &mut RdfDocument<'_>| {
        let (count, has_next) = page.write_triples(&store.segment, document)?;
        page.write_controls(count, has_next, document)
    };
    rdf::respond(&app, app.stores.current(), &parameters, &headers, write).await
}

/// A fragment may hold no blank nodes, since a client could not ask about them. They get IRIs that start with this.
fn skolem_prefix(root: &str) -> String {
    format!("{root}/.well-known/genid/")
}

/// Hydra's explicit representation: an IRI as it is, a literal in quotes with nothing escaped. `None` is a variable.
fn parse_term(
    text: &str,
    root: &str,
) -> std::result::Result<Option<Term>, Box<dyn std::error::Error>> {
    let named = |iri: &str| {
        NamedNode::new(
            iri.strip_prefix('<')
                .and_then(|iri| iri.strip_suffix('>'))
                .unwrap_or(iri),
        )
    };

    if text.starts_with('?') || text.starts_with("_:") {
        return Ok(None);
    }
    if let Some(label) = text.strip_prefix(&skolem_prefix(root)) {
        return Ok(Some(BlankNode::new(label)?.into()));
    }
    let Some(quoted) = text.strip_prefix('"') else {
        return Ok(Some(named(text)?.into()));
    };

    let (value, suffix) = quoted
        .rsplit_once('"')
        .ok_or("its closing quote is missing")?;
    let literal = match (suffix.strip_prefix('@'), suffix.strip_prefix("^^")) {
        (Some(language), _) => Literal::new_language_tagged_literal(value, language)?,
        (_, Some(datatype)) => Literal::new_typed_literal(value, named(datatype)?),
        _ if suffix.is_empty() => Literal::from(value),
        _ => return Err("only a language or a datatype may follow the quotes".into()),
    };
    Ok(Some(literal.into()))
}

impl FragmentPage {
    fn asked(root: String, uri: &Uri, parameters: &Parameters, size: u64) -> Result<Self> {
        let mut pattern = [None, None, None];
        let mut selector = Serializer::new(String::new());
        for (term, name) in pattern.iter_mut().zip(POSITIONS) {
            let Some(text) = parameters.one(name)? else {
                continue;
            };
            *term = parse_term(text, &root)
                .map_err(|cause| Refusal::bad_request(format!("`{name}` is no term: {cause}")))?;
            selector.append_pair(name, text);
        }
        for name in ["format", "output"] {
            for value in parameters.all(name) {
                selector.append_pair(name, value);
            }
        }

        let number = parameters.number("page")?.unwrap_or(1);
        if number == 0 {
            return Err(Refusal::bad_request("`page` counts from 1"));
        }

        let selector = selector.finish();
        let asked = match uri.query() {
            Some(query) => format!("{root}/fragments?{query}"),
            None => format!("{root}/fragments"),
        };
        // A client may send characters that no IRI has. Then the page gets the address that we would write.
        let address =
            NamedNode::new(asked).map_or_else(|_| link(&root, &selector, number), Term::from);

        Ok(Self {
            root,
            address,
            selector,
            pattern,
            number,
            size,
        })
    }

    /// Returns the number of triples in the whole fragment, and whether a page follows.
    ///
    /// A page is a run of rows of the index, so any page is found at once. A triple that is in several graphs has a row
    /// for each and is written for the first, which leaves its page short.
    fn write_triples(
        &self,
        segment: &Segment,
        document: &mut RdfDocument<'_>,
    ) -> Result<(u64, bool)> {
        let mut pattern = [None; 4];
        for (id, term) in pattern.iter_mut().zip(&self.pattern) {
            let Some(term) = term else { continue };
            let Some(found) = segment.terms.find(term.as_ref())? else {
                return Ok((0, false));
            };
            *id = Some(found);
        }

        let rows = segment.locate(pattern)?;
        let skipped = (self.number - 1).saturating_mul(self.size);
        let start = skipped.min(rows.count());
        let end = rows.count().min(start + self.size);

        // The row before the page tells whether the first one repeats a triple.
        let mut previous = rows
            .scan(start.saturating_sub(1)..start)
            .next()
            .transpose()?;

        let mut reader = segment.terms.reader();
        let skolem_prefix = skolem_prefix(&self.root);
        let mut term = |id| match reader.term(id)? {
            Term::BlankNode(node) => Result::Ok(iri(&[&skolem_prefix, node.as_str()].concat())),
            other => Ok(other),
        };

        for quad in rows.scan(start..end) {
            let quad = quad?;
            let is_repeat = previous.is_some_and(|previous| previous[..=OBJECT] == quad[..=OBJECT]);
            previous = Some(quad);
            if !is_repeat {
                document.add_terms(
                    &term(quad[SUBJECT])?,
                    &term(quad[PREDICATE])?,
                    &term(quad[OBJECT])?,
                )?;
            }
        }

        Ok((rows.triples()?, end < rows.count()))
    }

    fn write_controls(
        &self,
        count: u64,
        has_next: bool,
        document: &mut RdfDocument<'_>,
    ) -> Result<()> {
        let own = |part: &str| iri(&format!("{}/fragments#{part}", self.root));
        let dataset = own("dataset");
        let form = own("form");

        if document.has_graphs() {
            let metadata = own("metadata");
            document.graph = rdf::graph_name(metadata.clone());
            document.add(&metadata, "foaf:primaryTopic", dataset.clone())?;
        }

        document.add(&dataset, "rdf:type", iri("void:Dataset"))?;
        document.add(&dataset, "rdf:type", iri("hydra:Collection"))?;
        document.add(&dataset, "void:subset", self.address.clone())?;
        document.add(&dataset, "hydra:search", form.clone())?;

        let template = format!("{}/fragments{{?subject,predicate,object}}", self.root);
        let explicit = iri("hydra:ExplicitRepresentation");
        document.add(&form, "hydra:template", Literal::from(template))?;
        document.add(&form, "hydra:variableRepresentation", explicit)?;
        for name in POSITIONS {
            document.add(&form, "hydra:mapping", own(name))?;
        }
        for name in POSITIONS {
            document.add(&own(name), "hydra:variable", Literal::from(name))?;
            document.add(&own(name), "hydra:property", iri(&format!("rdf:{name}")))?;
        }

        let page = &self.address;
        document.add(page, "rdf:type", iri("hydra:PartialCollectionView"))?;
        document.add(page, "dct:source", dataset)?;
        document.add(page, "void:triples", Literal::from(count))?;
        document.add(page, "hydra:totalItems", Literal::from(count))?;
        document.add(page, "hydra:itemsPerPage", Literal::from(self.size))?;

        let link_to = |number| link(&self.root, &self.selector, number);
        document.add(page, "hydra:first", link_to(1))?;
        if self.number > 1 {
            document.add(page, "hydra:previous", link_to(self.number - 1))?;
        }
        if has_next {
            document.add(page, "hydra:next", link_to(self.number + 1))?;
        }
        Ok(())
    }
}

fn link(root: &str, selector: &str, page: u64) -> Term {
    let separator = if selector.is_empty() { "" } else { "&" };
    iri(&format!(
        "{root}/fragments?{selector}{separator}page={page}"
    ))
}
