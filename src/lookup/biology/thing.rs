//! Which records are of one thing.
//!
//! Links that mean "the same" are followed in both directions, a step at a time. Upstream's links are not always one to
//! one, and a plain closure would run two genes together. So:
//!
//! - a namespace takes its identifiers from the nearest step that has any, and from no later one;
//! - the walk does not go on from one of several identifiers in a namespace;
//! - nor from an identifier that a record of some other thing claims too.

use super::Biology;
use super::model::{LinkRole, NameRole, RecordModel, is_within};
use super::walk::distinct;
use crate::lookup::Result;
use crate::meaning::{Category, Kind};
use crate::store::TermId;

/// Bounds the walk among IRIs that have no namespace.
const MOST_MEMBERS: usize = 200;
/// How often an identifier may have been replaced. Upstream may have a cycle.
const MOST_REPLACEMENTS: usize = 8;

/// A gene, a disease or the like, whichever sources describe it.
#[derive(Clone)]
pub struct Thing {
    /// The record that stands for it: the naming authority's, if that is loaded.
    pub id: TermId,
    pub category: Category,
    /// All its identifiers, `id` first.
    pub members: Vec<TermId>,
}

impl Thing {
    pub fn kind(&self) -> Kind {
        self.category.kind()
    }
}

impl<'a> Biology<'a> {
    /// What an identifier stands for. There are several if no source describes it and several records claim it.
    pub fn things(&self, node: TermId) -> Result<Vec<Thing>> {
        let Some(category) = self.category_of(node)? else {
            return Ok(Vec::new());
        };
        self.things_as(node, category)
    }

    pub(super) fn things_as(&self, node: TermId, category: Category) -> Result<Vec<Thing>> {
        let kind = category.kind();
        let members = self.members(node, kind)?;
        let own = self.record_of(node, kind)?;
        if let Some(records) = own.filter(|records| records.is_authority) {
            return Ok(vec![Thing {
                id: node,
                category: records.category,
                members,
            }]);
        }

        let mut described = Vec::new();
        for &member in &members {
            if let Some(records) = self.record_of(member, kind)? {
                let is_owner = self.lookup.owns(&records.source, &self.text(member)?);
                let has_symbols = records
                    .names
                    .iter()
                    .any(|(role, _)| *role == NameRole::Symbol);
                let rank = (
                    self.is_withdrawn(member)?,
                    !records.is_authority,
                    !has_symbols,
                    !is_owner,
                );
                described.push((rank, member, records.category));
            }
        }
        described.sort();

        let best = described
            .first()
            .map(|&(_, member, _)| self.model.namespace_of(member));
        described.retain(|&(_, member, _)| Some(self.model.namespace_of(member)) == best);
        if described.is_empty() || (described.len() > 1 && own.is_some()) {
            return Ok(vec![Thing {
                id: node,
                category,
                members,
            }]);
        }

        let mut things = Vec::new();
        for (_, id, category) in described {
            let mut members = self.members(id, kind)?;
            if !members.contains(&node) {
                members.push(node);
            }
            things.push(Thing {
                id,
                category,
                members,
            });
        }
        Ok(things)
    }

    /// The identifiers of the same thing, this one first.
    pub(super) fn members(&self, start: TermId, kind: Kind) -> Result<Vec<TermId>> {
        let namespace = |term: TermId| self.model.namespace_of(term);
        let same_namespace =
            |a: TermId, b: TermId| namespace(a).is_some() && namespace(a) == namespace(b);

        let mut members = vec![start];
        let mut frontier = vec![start];
        while !frontier.is_empty() && members.len() < MOST_MEMBERS {
            let has_place = |term: TermId| {
                !members
                    .iter()
                    .any(|&member| member == term || same_namespace(member, term))
            };

            let mut reached = Vec::new();
            for node in frontier {
                let claimants = self.linking_to(node, LinkRole::SameAs, kind)?;
                let is_rival = |other: &TermId| !members.contains(other) && !has_place(*other);
                if node != start && claimants.iter().any(is_rival) {
                    continue;
                }

                reached.extend(claimants);
                reached.extend(self.linked_from(node, LinkRole::SameAs, kind)?);
            }
            reached.retain(|&term| has_place(term));
            reached = distinct(reached);
            reached.truncate(MOST_MEMBERS);

            let is_alone = |term: &TermId| {
                reached
                    .iter()
                    .all(|other| other == term || !same_namespace(*term, *other))
            };
            frontier = reached.iter().copied().filter(is_alone).collect();
            members.extend(reached);
        }
        Ok(members)
    }

    /// By its own record; or else by what links to it, or is said of it.
    pub(super) fn category_of(&self, node: TermId) -> Result<Option<Category>> {
        if let Some(records) = self.records_of(node)?.first() {
            return Ok(Some(records.category));
        }

        for records in &self.model.records {
            for (role, path) in &records.links {
                let category = match role {
                    LinkRole::SameAs => records.category,
                    LinkRole::Product => Category::Protein,
                    LinkRole::Transcript => Category::Transcript,
                    LinkRole::ProductOf => Category::Gene,
                    _ => continue,
                };
                if self.has_record_among(records, &self.follow_back(path, node)?)? {
                    return Ok(Some(category));
                }
            }
        }
        self.category_in_associations(node)
    }

    fn has_record_among(&self, records: &RecordModel, nodes: &[TermId]) -> Result<bool> {
        for &node in nodes {
            if self.is_record(records, node)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn category_in_associations(&self, node: TermId) -> Result<Option<Category>> {
        for association in &self.model.associations {
            for end in 0..2 {
                for statement in self.follow_back(&association.ends[end], node)? {
                    if self.has_all(&association.required, statement)?
                        && !self
                            .follow(&association.ends[1 - end], statement)?
                            .is_empty()
                    {
                        return Ok(Some(association.declared.categories[end]));
                    }
                }
            }
        }
        Ok(None)
    }

    pub(super) fn is_record(&self, records: &RecordModel, node: TermId) -> Result<bool> {
        Ok(is_within(records.namespaces.as_deref(), node)
            && self.has_all(&records.required, node)?)
    }

    /// The declarations that a node falls under, the authority's first.
    pub(super) fn records_of(&self, node: TermId) -> Result<Vec<&'a RecordModel>> {
        let mut found = Vec::new();
        for records in &self.model.records {
            if self.is_record(records, node)? {
                found.push(records);
            }
        }
        Ok(found)
    }

    fn record_of(&self, node: TermId, kind: Kind) -> Result<Option<&'a RecordModel>> {
        let all = self.records_of(node)?;
        Ok(all
            .into_iter()
            .find(|records| records.category.kind() == kind))
    }

    /// What a record of this kind links to.
    pub(super) fn linked_from(
        &self,
        node: TermId,
        role: LinkRole,
        kind: Kind,
    ) -> Result<Vec<TermId>> {
        let mut targets = Vec::new();
        for records in self.declared_for(kind) {
            if !is_within(records.namespaces.as_deref(), node) {
                continue;
            }

            let mut reached = Vec::new();
            for (_, path) in records.links.iter().filter(|(own, _)| *own == role) {
                reached.extend(self.follow(path, node)?);
            }
            if !reached.is_empty() && self.is_record(records, node)? {
                targets.extend(reached);
            }
        }
        Ok(distinct(targets))
    }

    /// The records of this kind that link to a node.
    pub(super) fn linking_to(
        &self,
        node: TermId,
        role: LinkRole,
        kind: Kind,
    ) -> Result<Vec<TermId>> {
        let mut starts = Vec::new();
        for records in self.declared_for(kind) {
            for (_, path) in records.links.iter().filter(|(own, _)| *own == role) {
                for start in self.follow_back(path, node)? {
                    if self.is_record(records, start)? {
                        starts.push(start);
                    }
                }
            }
        }
        Ok(distinct(starts))
    }

    fn declared_for(&self, kind: Kind) -> impl Iterator<Item = &'a RecordModel> {
        let all = self.model.records.iter();
        all.filter(move |records| records.category.kind() == kind)
    }

    /// All identifiers of a gene's proteins.
    pub(super) fn proteins_of(&self, gene: &Thing) -> Result<Vec<TermId>> {
        let mut proteins = Vec::new();
        for &member in &gene.members {
            proteins.extend(self.linked_from(member, LinkRole::Product, Kind::Gene)?);
            proteins.extend(self.linking_to(member, LinkRole::ProductOf, Kind::Protein)?);
        }

        let mut identifiers = Vec::new();
        for protein in distinct(proteins) {
            identifiers.extend(self.members(protein, Kind::Protein)?);
        }
        Ok(distinct(identifiers))
    }

    pub(super) fn transcripts_of(&self, gene: &Thing) -> Result<Vec<TermId>> {
        let mut transcripts = Vec::new();
        for &member in &gene.members {
            transcripts.extend(self.linked_from(member, LinkRole::Transcript, Kind::Gene)?);
        }
        Ok(distinct(transcripts))
    }

    /// The genes of a protein or a transcript.
    pub(super) fn genes_of(&self, product: &Thing) -> Result<Vec<Thing>> {
        let mut records = Vec::new();
        for &member in &product.members {
            records.extend(self.linking_to(member, LinkRole::Product, Kind::Gene)?);
            records.extend(self.linking_to(member, LinkRole::Transcript, Kind::Gene)?);
            records.extend(self.linked_from(member, LinkRole::ProductOf, Kind::Protein)?);
        }

        let mut genes = Vec::new();
        for record in distinct(records) {
            genes.extend(self.things_as(record, Category::Gene)?);
        }
        genes.sort_by_key(|gene| gene.id);
        genes.dedup_by_key(|gene| gene.id);

        // A protein may cite its gene in several databases that are not loaded, and that nothing here joins.
        let mut described = Vec::new();
        for gene in &genes {
            if self.record_of(gene.id, Kind::Gene)?.is_some() {
                described.push(gene.clone());
            }
        }
        Ok(if described.is_empty() {
            genes
        } else {
            described
        })
    }

    pub(super) fn is_withdrawn(&self, node: TermId) -> Result<bool> {
        self.has_any(&self.model.withdrawn, node)
    }

    /// What has taken the place of an identifier that is no longer in use.
    pub(super) fn successors(&self, node: TermId) -> Result<Vec<TermId>> {
        let mut current = vec![node];
        for _ in 0..MOST_REPLACEMENTS {
            let mut next = Vec::new();
            for &old in &current {
                let newer = self.replacements(old)?;
                next.extend(if newer.is_empty() { vec![old] } else { newer });
            }

            next = distinct(next);
            if next == current {
                break;
            }
            current = next;
        }

        current.retain(|&successor| successor != node);
        Ok(current)
    }

    fn replacements(&self, node: TermId) -> Result<Vec<TermId>> {
        let mut newer = Vec::new();
        for records in &self.model.records {
            for (_, path) in records
                .links
                .iter()
                .filter(|(role, _)| *role == LinkRole::Replaces)
            {
                let starts = self.follow_back(path, node)?;
                if !starts.is_empty()
                    && (!self.is_record(records, node)? || self.is_withdrawn(node)?)
                {
                    newer.extend(starts);
                }
            }
        }
        Ok(distinct(newer))
    }

    /// The number of its species in the NCBI Taxonomy.
    pub fn taxon_of(&self, members: &[TermId]) -> Result<Option<u32>> {
        for &member in members {
            for records in self.records_of(member)? {
                if records.taxon.is_some() {
                    return Ok(records.taxon);
                }

                if let Some(&species) = self.follow_all(&records.species, member)?.first() {
                    let iri = self.text(species)?;
                    return Ok(iri
                        .rsplit([':', '_', '/'])
                        .next()
                        .and_then(|number| number.parse().ok()));
                }
            }
        }
        Ok(None)
    }

    /// What people call it: its symbol, or else its name, by the first of these identifiers that has one.
    pub fn name_of(&self, members: &[TermId]) -> Result<Option<String>> {
        for &member in members {
            let all = self.records_of(member)?;
            for wanted in [NameRole::Symbol, NameRole::WithdrawnSymbol, NameRole::Name] {
                let paths = all.iter().flat_map(|records| &records.names);
                for (_, path) in paths.filter(|(role, _)| *role == wanted) {
                    if let Some(&name) = self.follow(path, member)?.first() {
                        return self.text(name).map(Some);
                    }
                }
            }
        }
        Ok(None)
    }
}
