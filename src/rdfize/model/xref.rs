//! Links to the records of other databases.

use crate::rdfize::{Entity, Output, Term};
use crate::registry::{decode_identifier, is_number, is_refseq};

/// The most identifiers that one field is split into.
const MAX_RUN_TOGETHER: usize = 1000;
const SEPARATORS: [char; 7] = [' ', '\t', '\n', ',', ';', '|', '"'];

impl<'r, 'd> Entity<'r, 'd> {
    /// A cross-reference, checked against its namespace. Several identifiers that are run together with spaces,
    /// commas or semicolons become several links. One that does not fit is kept as text, and counted.
    ///
    /// Where sources spell a record in several ways, as with `refseq:NM_000014.4`, the spelling that they share is
    /// linked too.
    pub fn xref(self, predicate: impl Term, prefix: &str, identifier: &str) -> Self {
        let output = self.output;
        let identifier = identifier.trim();
        if identifier.is_empty() || identifier == "-" {
            return self;
        }

        if identifier.contains(SEPARATORS) && output.is_list(prefix, identifier) {
            for part in parts(identifier) {
                self.cross_link(predicate, output.entity(prefix, part));
            }
            return self;
        }
        self.cross_link(predicate, output.entity(prefix, identifier))
    }

    /// A cross-reference that carries its prefix, such as `MIM:100100`, as `x-<preferred prefix>`.
    pub fn prefixed_xref(self, text: &str) -> Self {
        let Some((prefix, identifier)) = text
            .split_once(':')
            .filter(|(_, rest)| !rest.starts_with("//"))
        else {
            return self.link("rdfs:seeAlso", self.output.curie(text));
        };
        self.database_xref(prefix, identifier)
    }

    /// A cross-reference to a database that the data names, as `x-<preferred prefix>`.
    pub fn database_xref(self, database: &str, identifier: &str) -> Self {
        let space = self.output.0.borrow_mut().space(database);
        let name = std::fmt::from_fn(|f| {
            space.map_or(Ok(()), |space| {
                write!(f, "x-{}", self.output.0.borrow()[space].prefix)
            })
        });
        self.xref(self.output.term(name), database, identifier)
    }

    /// A link to a record as upstream spells it, and beside it one to the spelling at which sources meet. That one
    /// is `x-<prefix>`, or `rdfs:seeAlso` again, since other predicates may hold for one version only.
    pub(crate) fn cross_link(self, predicate: impl Term, record: Self) -> Self {
        self.link(predicate, record);
        let Some((prefix, identifier)) = record.common_spelling() else {
            return self;
        };

        let output = self.output;
        let see_also = self.output.named("rdfs:seeAlso");
        let beside = if output.named(predicate) == see_also {
            see_also
        } else {
            output.term(format_args!("x-{prefix}"))
        };
        self.link(beside, output.unchecked(prefix, identifier))
    }

    /// The same record in the spelling at which sources meet. Absent if this is that spelling.
    pub(crate) fn respelt(self) -> Self {
        self.common_spelling()
            .map_or(self.output.absent(), |(prefix, id)| {
                self.output.unchecked(prefix, id)
            })
    }

    /// A chain of this PDB entry, `pdb:4HHB/chain_A`.
    pub(crate) fn pdb_chain(self, chain: &str) -> Self {
        if chain.is_empty() || !self.exists() {
            return self.output.absent();
        }
        self.output
            .unchecked("pdb", format_args!("{self}/chain_{chain}"))
    }

    fn common_spelling(self) -> Option<(&'static str, String)> {
        let id = self.id?;
        let state = self.output.0.borrow();
        let space = &state[state.mentions.space(id)?];
        let encoded = state
            .chunk
            .stored(id)
            .get(space.start.len()..)?
            .strip_suffix(b">")?;
        space
            .registered?
            .common_spelling(&decode_identifier(std::str::from_utf8(encoded).ok()?))
    }
}

impl<'d> Output<'d> {
    /// Whether a text with separators in it is several identifiers, and not one.
    fn is_list(&self, prefix: &str, text: &str) -> bool {
        let namespace = {
            let state = &mut *self.0.borrow_mut();
            state
                .space(prefix)
                .and_then(|space| state[space].registered)
        };
        let count = parts(text).take(MAX_RUN_TOGETHER + 1).count();
        let may_be_list = (1..=MAX_RUN_TOGETHER).contains(&count) && !is_grouped_number(text);

        if namespace.is_some_and(|namespace| namespace.pattern().is_some()) {
            return may_be_list
                && !self.fits(prefix, text)
                && parts(text).all(|part| self.fits(prefix, part));
        }

        // Without a pattern, only a space or a quote shows that something is amiss.
        if !text.contains([' ', '"']) {
            return false;
        }
        let first = parts(text).next().unwrap_or_default();
        let is_list = may_be_list && parts(text).all(|part| look_alike(first, part));
        if !is_list {
            let prefix = namespace.map_or(prefix, |namespace| namespace.prefix());
            self.warn(
                &format!("an identifier of {prefix} has a space or a quote in it"),
                text,
            );
        }
        is_list
    }

    /// A record of a database that the data names, spelt as that database's own source spells it.
    pub(crate) fn record_in(&self, database: &str, identifier: &str) -> Entity<'_, 'd> {
        match self
            .registry()
            .lookup(database)
            .map(|namespace| self.registry().record_name(namespace, identifier))
        {
            Some(name) => self.entity(name.prefix.as_str(), name.identifier),
            None => self.entity(database, identifier),
        }
    }

    /// A sequence of RefSeq or GenBank, which NCBI lists together.
    pub(crate) fn sequence(&self, accession: &str) -> Entity<'_, 'd> {
        let prefix = if is_refseq(accession) {
            "refseq"
        } else {
            "genbank"
        };
        self.entity(prefix, accession)
    }
}

fn parts(text: &str) -> impl Iterator<Item = &str> {
    text.split(SEPARATORS).filter(|part| !part.is_empty())
}

/// `159,893` may be one number or two, and splitting it would make two false links.
fn is_grouped_number(text: &str) -> bool {
    let mut groups = text.split([',', ' ']);
    groups
        .next()
        .is_some_and(|first| first.len() <= 3 && is_number(first))
        && groups.all(|group| group.len() == 3 && is_number(group))
}

/// Whether two texts differ only in their digits, as `K00001` and `K00002` do.
fn look_alike(a: &str, b: &str) -> bool {
    let same = |(a, b): (u8, u8)| a == b || (a.is_ascii_digit() && b.is_ascii_digit());
    a.len() == b.len()
        && a.ends_with(|c: char| c.is_ascii_digit())
        && a.bytes().zip(b.bytes()).all(same)
}
