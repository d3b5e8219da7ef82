//! The statements about a thing, sorted into tables by what is at their other end.

use crate::lookup::Result;
use crate::lookup::biology::model::AssociationModel;
use crate::lookup::biology::statement::Stance;
use crate::lookup::biology::{Biology, Thing};
use crate::meaning::Kind;
use crate::store::TermId;
use std::collections::BTreeMap;

const OBJECT_END: usize = 1;

/// What a table lists, in the order of a page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Genes,
    Diseases,
    Phenotypes,
    Traits,
    Drugs,
    SideEffects,
    Functions,
    Pathways,
    Interactions,
    Expression,
    Variants,
    Homologs,
    Other,
}

impl Topic {
    /// Its name in addresses and flags, its title, and the title of its first column.
    pub fn names(self) -> [&'static str; 3] {
        match self {
            Self::Genes => ["genes", "Genes and proteins", "Gene or protein"],
            Self::Diseases => ["diseases", "Diseases", "Disease"],
            Self::Phenotypes => ["phenotypes", "Phenotypes", "Phenotype"],
            Self::Traits => ["traits", "Traits and conditions", "Trait"],
            Self::Drugs => ["drugs", "Drugs and chemicals", "Chemical"],
            Self::SideEffects => ["side-effects", "Side effects", "Side effect"],
            Self::Functions => ["functions", "Functions", "Term"],
            Self::Pathways => ["pathways", "Pathways", "Pathway"],
            Self::Interactions => ["interactions", "Interactions", "Partner"],
            Self::Expression => ["expression", "Expression", "Tissue or cell"],
            Self::Variants => ["variants", "Variants", "Variant"],
            Self::Homologs => ["homologs", "Homologs", "Gene"],
            Self::Other => ["other", "Other associations", "Thing"],
        }
    }

    /// For the thing at one end of an association.
    fn of(association: &AssociationModel, own_end: usize) -> Self {
        let own = association.declared.categories[own_end].kind();
        let other = association.declared.categories[1 - own_end].kind();

        match (association.declared.predicate.0, other) {
            ("orthologous_to" | "homologous_to", _) => Self::Homologs,
            ("has_side_effect", _) if own_end != OBJECT_END => Self::SideEffects,
            _ if own.is_gene_or_product() && other.is_gene_or_product() => Self::Interactions,
            (_, Kind::Chemical) if own == Kind::Chemical => Self::Interactions,
            (_, Kind::Gene | Kind::Protein | Kind::Transcript) => Self::Genes,
            (_, Kind::Disease) => Self::Diseases,
            (_, Kind::Phenotype) => Self::Phenotypes,
            (_, Kind::Trait) => Self::Traits,
            (_, Kind::Chemical) => Self::Drugs,
            (_, Kind::Function) => Self::Functions,
            (_, Kind::Pathway) => Self::Pathways,
            (_, Kind::Anatomy) => Self::Expression,
            (_, Kind::Variant) => Self::Variants,
            (_, Kind::Domain | Kind::Taxon | Kind::Other) => Self::Other,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct TableKey {
    pub topic: Topic,
    /// Whether it has the negated, refuted and uncertain rows.
    pub is_set_apart: bool,
}

impl TableKey {
    pub fn id(self) -> String {
        let [id, ..] = self.topic.names();
        if self.is_set_apart {
            format!("{id}-set-apart")
        } else {
            id.to_owned()
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    pub other: TermId,
    /// Its index in the model.
    pub association: usize,
    pub node: TermId,
    /// The descendant that the statement is about, if not the thing itself.
    pub descendant: Option<TermId>,
    /// The identifier that the statement uses, and whether as its subject (0) or its object (1).
    pub own: TermId,
    pub own_end: usize,
    pub stance: Stance,
}

#[derive(Default)]
pub struct Rows {
    pub rows: Vec<Row>,
    /// Whether the look for them stopped early.
    pub is_cut: bool,
}

/// How much is looked at. A page's first view is bounded, so that it is quick for the root of an ontology too.
#[derive(Clone, Copy)]
pub struct Effort {
    pub statements_for_a_table: usize,
    pub descendants: usize,
}

impl Effort {
    pub const WHOLE: Self = Self {
        statements_for_a_table: usize::MAX,
        descendants: usize::MAX,
    };
    pub const FIRST_VIEW: Self = Self {
        statements_for_a_table: 3000,
        descendants: 1000,
    };
}

/// One end of one association, at which the thing may be.
#[derive(Clone, Copy)]
struct End {
    association: usize,
    own_end: usize,
    topic: Topic,
}

struct Gatherer<'a> {
    biology: &'a Biology<'a>,
    effort: Effort,
    tables: BTreeMap<TableKey, Rows>,
}

impl<'a> Biology<'a> {
    /// The rows of every table, or only of those about one topic.
    pub(super) fn gather(
        &'a self,
        thing: &Thing,
        only: Option<&str>,
        effort: Effort,
    ) -> Result<BTreeMap<TableKey, Rows>> {
        let mut ends = self.ends_for(thing.kind());
        ends.retain(|end| {
            only.is_none_or(|id| id.trim_end_matches("-set-apart") == end.topic.names()[0])
        });

        let mut identifiers = thing.members.clone();
        if thing.kind() == Kind::Gene {
            identifiers.extend(self.proteins_of(thing)?);
        }

        let mut gatherer = Gatherer {
            biology: self,
            effort,
            tables: BTreeMap::new(),
        };
        for &identifier in &identifiers {
            gatherer.add(&ends, identifier, None)?;
        }

        // What is annotated to a descendant is annotated to the term. What a descendant has, the term need not have.
        ends.retain(|end| end.own_end == OBJECT_END && end.topic != Topic::Interactions);
        if !ends.is_empty() {
            gatherer.add_descendants(&ends, thing)?;
        }

        let mut tables = gatherer.tables;
        for table in tables.values_mut() {
            self.drop_repeats(&mut table.rows, &identifiers);
        }
        tables.retain(|_, table| table.is_cut || !table.rows.is_empty());
        Ok(tables)
    }

    fn ends_for(&self, kind: Kind) -> Vec<End> {
        let mut ends = Vec::new();
        for (index, association) in self.model.associations.iter().enumerate() {
            for own_end in 0..2 {
                if association.declared.categories[own_end]
                    .kind()
                    .overlaps(kind)
                {
                    ends.push(End {
                        association: index,
                        own_end,
                        topic: Topic::of(association, own_end),
                    });
                }
            }
        }
        ends
    }

    /// A statement may be reached by several identifiers, or from both its ends.
    fn drop_repeats(&self, rows: &mut Vec<Row>, identifiers: &[TermId]) {
        let association = |row: &Row| &self.model.associations[row.association];
        rows.retain(|row| !association(row).is_pairwise() || !identifiers.contains(&row.other));

        rows.sort_unstable();
        rows.dedup_by_key(|row| {
            let node = (!association(row).is_mutual()).then_some(row.node);
            (row.other, row.association, node)
        });
    }
}

impl Gatherer<'_> {
    fn add(&mut self, ends: &[End], own: TermId, descendant: Option<TermId>) -> Result<()> {
        let biology = self.biology;
        for &End {
            association: index,
            own_end,
            topic,
        } in ends
        {
            let association = &biology.model.associations[index];

            for node in biology.follow_back(&association.ends[own_end], own)? {
                biology.lookup.control.check()?;
                if self.is_full(topic) {
                    self.table(topic, false).is_cut = true;
                    break;
                }

                let Some(stance) = biology.stance(association, node)? else {
                    continue;
                };
                // That something is not so of a descendant says nothing of the term.
                let is_set_apart = stance != Stance::Asserted;
                if is_set_apart && descendant.is_some() {
                    continue;
                }

                let row = |other: TermId| Row {
                    other,
                    association: index,
                    node,
                    descendant,
                    own,
                    own_end,
                    stance,
                };
                let others = biology.follow(&association.ends[1 - own_end], node)?;
                self.table(topic, is_set_apart)
                    .rows
                    .extend(others.into_iter().map(row));
            }
        }
        Ok(())
    }

    fn add_descendants(&mut self, ends: &[End], thing: &Thing) -> Result<()> {
        let biology = self.biology;
        let mut left = self.effort.descendants;

        let saw_all = biology.visit_descendants(&thing.members, thing.kind(), |descendant| {
            if left == 0 {
                return Ok(false);
            }
            left -= 1;

            for identifier in biology.members(descendant, thing.kind())? {
                self.add(ends, identifier, Some(descendant))?;
            }
            Ok(true)
        })?;

        if !saw_all {
            let has_kind = |end: &&End| {
                let declared = &biology.model.associations[end.association].declared;
                declared.categories[OBJECT_END].kind() == thing.kind()
            };
            for end in ends.iter().filter(has_kind) {
                self.table(end.topic, false);
            }
            for (_, table) in self.tables.iter_mut().filter(|(key, _)| !key.is_set_apart) {
                table.is_cut = true;
            }
        }
        Ok(())
    }

    fn table(&mut self, topic: Topic, is_set_apart: bool) -> &mut Rows {
        self.tables
            .entry(TableKey {
                topic,
                is_set_apart,
            })
            .or_default()
    }

    fn is_full(&self, topic: Topic) -> bool {
        let table = self.tables.get(&TableKey {
            topic,
            is_set_apart: false,
        });
        table.is_some_and(|table| table.rows.len() >= self.effort.statements_for_a_table)
    }
}
