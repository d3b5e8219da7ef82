//! What all loaded sources say of one thing.

mod rows;
mod sparql;
mod table;

pub use rows::Effort;
pub use table::{Table, Window};

use super::mapping::MapRequest;
use super::model::LinkRole;
use super::{Biology, Thing};
use crate::lookup::{DisplayTerm, Link, LookupError, Result};
use crate::meaning::Kind;
use crate::store::TermId;
use serde::Serialize;
use table::Cells;

/// A text, or a thing with its name.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Value {
    /// The text; or the thing's name, or else its identifier.
    pub text: String,
    /// A thing's CURIE.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    #[serde(skip)]
    pub(crate) link: Option<Link>,
}

/// Values under a heading, such as `Aliases` or `Parents`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fact {
    /// The heading.
    pub name: String,
    /// Each is there once.
    pub values: Vec<Value>,
    /// How many there are, listed or not.
    pub total: usize,
}

/// What all loaded sources say of a gene, a disease, a drug or another entity.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Description {
    /// The CURIE of the record that stands for it.
    pub id: String,
    /// Its symbol or name.
    pub name: String,
    /// Such as `biolink:Gene`. Without one, `facts` are its statements.
    pub category: Option<String>,
    /// The name of its species.
    pub species: Option<String>,
    /// Whether its record is no longer in use.
    pub is_withdrawn: bool,
    /// Its names, summary, identifiers and relatives.
    pub facts: Vec<Fact>,
    /// What it is associated with.
    pub tables: Vec<Table>,
}

impl Value {
    fn text(text: &str) -> Self {
        Self {
            text: text.to_owned(),
            id: None,
            link: None,
        }
    }
}

impl From<DisplayTerm> for Value {
    fn from(term: DisplayTerm) -> Self {
        Self {
            text: term.text,
            id: term.id,
            link: term.link,
        }
    }
}

/// The facts so far. `most` bounds the values of each.
struct Facts<'a> {
    cells: Cells<'a>,
    facts: Vec<Fact>,
    most: usize,
}

impl<'a> Biology<'a> {
    /// The resource that an identifier stands for, or the thing that `map` finds for a name.
    pub fn find(&self, text: &str) -> Result<TermId> {
        if let Some(term) = self.lookup.identify(text.trim())? {
            return Ok(term);
        }

        let candidates = self.resolve(text, &MapRequest::default())?.candidates;
        let message = match &candidates[..] {
            [one] => return Ok(one.thing.id),
            [] => match self.lookup.near_spellings(text)?.first() {
                Some(near) => format!("no loaded source knows {text:?}; did you mean {near:?}?"),
                None => format!("no loaded source knows {text:?}"),
            },
            several => {
                let ids = several
                    .iter()
                    .map(|candidate| self.curie(candidate.thing.id));
                format!(
                    "{text:?} is ambiguous; give one of {}",
                    ids.collect::<Result<Vec<_>>>()?.join(", ")
                )
            }
        };
        Err(LookupError::NotFound(message))
    }

    /// The one thing that a resource stands for, if there is just one. A merged identifier stands for its successor.
    pub fn thing(&self, term: TermId) -> Result<Option<Thing>> {
        let mut things = self.things(term)?;
        if things.is_empty()
            && let [successor] = self.successors(term)?[..]
        {
            things = self.things(successor)?;
        }
        Ok(things.pop().filter(|_| things.is_empty()))
    }

    /// With up to `most` rows in each table.
    pub fn describe(&'a self, term: TermId, most: usize) -> Result<Description> {
        match self.thing(term)? {
            Some(thing) => self.describe_thing(&thing, Effort::WHOLE, most, usize::MAX),
            None => self.describe_statements(term),
        }
    }

    pub fn describe_thing(
        &'a self,
        thing: &Thing,
        effort: Effort,
        most_rows: usize,
        most_values: usize,
    ) -> Result<Description> {
        let mut facts = Facts {
            cells: Cells::new(self),
            facts: Vec::new(),
            most: most_values,
        };
        self.add_names(thing, &mut facts)?;
        self.add_links(thing, &mut facts)?;

        let mut tables = Vec::new();
        for (key, rows) in self.gather(thing, None, effort)? {
            tables.push(facts.cells.table(key, rows, Window::first(most_rows))?);
        }

        let taxon = self.taxon_of(&thing.members)?;
        Ok(Description {
            id: self.curie(thing.id)?,
            name: facts.cells.thing(thing.id)?.text,
            category: Some(thing.category.curie()),
            species: taxon.map(|taxon| self.species_name(taxon)).transpose()?,
            is_withdrawn: self.is_withdrawn(thing.id)?,
            facts: facts.facts,
            tables,
        })
    }

    /// One table of a resource, from all statements.
    pub fn table(&'a self, term: TermId, id: &str, window: Window<'_>) -> Result<Table> {
        if let Some(thing) = self.thing(term)? {
            let mut tables = self.gather(&thing, Some(id), Effort::WHOLE)?.into_iter();
            if let Some((key, rows)) = tables.find(|(key, _)| key.id() == id) {
                return Cells::new(self).table(key, rows, window);
            }
        }
        Err(LookupError::NotFound(format!(
            "{} has no rows in a table {id:?}",
            self.curie(term)?
        )))
    }

    pub fn title_of(&'a self, thing: &Thing) -> Result<String> {
        Ok(Cells::new(self).thing(thing.id)?.text)
    }

    fn add_names(&self, thing: &Thing, facts: &mut Facts<'_>) -> Result<()> {
        let mut names = Vec::new();
        let mut summaries = Vec::new();
        for &member in &thing.members {
            for records in self.records_of(member)? {
                for (role, path) in &records.names {
                    names.extend(
                        self.follow(path, member)?
                            .into_iter()
                            .map(|name| (*role, name)),
                    );
                }
                summaries.extend(self.follow_all(&records.summary, member)?);
            }
        }

        // What a gene does is told of its protein.
        if thing.kind() == Kind::Gene && summaries.is_empty() {
            for protein in self.proteins_of(thing)? {
                for records in self
                    .records_of(protein)?
                    .into_iter()
                    .filter(|records| records.is_authority)
                {
                    summaries.extend(self.follow_all(&records.summary, protein)?);
                }
            }
        }

        // Sources repeat each other, and a name is listed only in its strongest role.
        names.sort_by_key(|(role, _)| *role);
        let mut seen = std::collections::HashSet::new();
        for group in names.chunk_by(|a, b| a.0 == b.0) {
            let mut values = Vec::new();
            for &(_, name) in group {
                let text = self.text(name)?;
                if seen.insert(text.to_lowercase()) {
                    values.push(Value::text(&text));
                }
            }
            facts.add(group[0].0.words(), values);
        }

        let summaries = summaries
            .into_iter()
            .map(|summary| Ok(Value::text(&self.text(summary)?)));
        facts.add("summary", summaries.collect::<Result<_>>()?);
        Ok(())
    }

    fn add_links(&self, thing: &Thing, facts: &mut Facts<'_>) -> Result<()> {
        let identifiers = |terms: &[TermId]| -> Result<Vec<Value>> {
            terms.iter().map(|&term| self.identifier(term)).collect()
        };
        facts.add("identifiers", identifiers(&thing.members)?);
        facts.add_things("replaced by", &self.successors(thing.id)?)?;

        match thing.kind() {
            Kind::Gene => {
                facts.add("proteins", identifiers(&self.proteins_of(thing)?)?);
                facts.add("transcripts", identifiers(&self.transcripts_of(thing)?)?);
            }
            Kind::Protein | Kind::Transcript => {
                let genes: Vec<_> = self.genes_of(thing)?.iter().map(|gene| gene.id).collect();
                facts.add_things("gene", &genes)?;
            }
            _ => {}
        }

        let parents = self.parents(thing.id, thing.kind())?;
        let children = self.children(thing.id, thing.kind())?;
        for (name, relatives, role) in [
            ("parents", &parents, LinkRole::IsA),
            ("part of", &parents, LinkRole::PartOf),
            ("children", &children, LinkRole::IsA),
            ("parts", &children, LinkRole::PartOf),
        ] {
            let terms = relatives
                .iter()
                .filter(|(own, _)| *own == role)
                .map(|(_, term)| *term);
            facts.add_things(name, &Vec::from_iter(terms))?;
        }
        Ok(())
    }

    /// For what no source declares a meaning of.
    fn describe_statements(&self, term: TermId) -> Result<Description> {
        let mut facts = Vec::new();
        for (source, section) in self.lookup.sections(term)? {
            let source = source.map(|name| format!(" ({name})")).unwrap_or_default();
            for property in section.properties {
                facts.push(Fact {
                    name: format!("{}{source}", property.predicate.text),
                    total: property
                        .total
                        .map_or(property.values.len(), |total| total as usize),
                    values: property.values.into_iter().map(Value::from).collect(),
                });
            }
        }

        Ok(Description {
            id: self.curie(term)?,
            name: self.lookup.display(term)?.text,
            category: None,
            species: None,
            is_withdrawn: self.is_withdrawn(term)?,
            facts,
            tables: Vec::new(),
        })
    }

    /// A resource by its CURIE alone, or a literal.
    fn identifier(&self, term: TermId) -> Result<Value> {
        if !self.reader.borrow_mut().stored(term)?.starts_with(b"<") {
            return Ok(self.lookup.display(term)?.into());
        }

        let iri = self.text(term)?;
        let id = self.lookup.curie(&iri);
        Ok(Value {
            text: id.clone(),
            id: Some(id),
            link: Some(self.lookup.page_of(&iri)),
        })
    }
}

impl Facts<'_> {
    fn add(&mut self, name: &str, mut values: Vec<Value>) {
        let total = values.len();
        values.truncate(self.most);
        if total > 0 {
            self.facts.push(Fact {
                name: name.to_owned(),
                values,
                total,
            });
        }
    }

    fn add_things(&mut self, name: &str, terms: &[TermId]) -> Result<()> {
        let listed = terms
            .iter()
            .take(self.most)
            .map(|&term| self.cells.thing(term));
        let mut values: Vec<_> = listed.collect::<Result<_>>()?;
        values.sort_by_cached_key(|value| value.text.to_lowercase());

        if !values.is_empty() {
            self.facts.push(Fact {
                name: name.to_owned(),
                values,
                total: terms.len(),
            });
        }
        Ok(())
    }
}
