//! Which variables a pattern binds and reads.

use super::{Condition, Expression, Pattern, PatternKind, Slot, Slots, TermOrSlot};
use crate::sparql::plan::Estimates;
use crate::sparql::terms::UNBOUND;
use crate::store::OBJECT;
use std::rc::Rc;

impl Pattern {
    pub fn new(kind: PatternKind) -> Self {
        let (certain, maybe) = kind.bindings();
        let unseen = kind.unseen();

        let mut pattern = Self {
            uses: maybe.clone(),
            sensitive: unseen.clone(),
            resources: &kind.resources() & &certain,
            is_volatile: false,
            estimates: Estimates::default(),
            certain,
            maybe,
            unseen,
            kind,
        };

        for child in pattern.kind.children() {
            pattern.uses |= &child.uses;
            pattern.sensitive |= &child.sensitive;
            pattern.is_volatile |= child.is_volatile;
        }
        for expression in pattern.kind.expressions() {
            pattern.uses |= &expression.uses();
            pattern.is_volatile |= expression.is_volatile();
        }

        if let PatternKind::Service(service) = &pattern.kind {
            pattern.uses.extend(service.endpoint.slot());
            pattern.sensitive.extend(service.endpoint.slot());
        }
        if pattern.stands_alone() {
            pattern.sensitive = pattern.uses.clone();
        }
        pattern
    }
}

fn in_any(parts: &[Pattern], of: fn(&Pattern) -> &Slots) -> Slots {
    Slots::union_of(parts.iter().map(of))
}

fn in_all(parts: &[Pattern], of: fn(&Pattern) -> &Slots) -> Slots {
    let each = parts.iter().map(|part| of(part).clone());
    each.reduce(|a, b| &a & &b).unwrap_or_default()
}

fn used_by(conditions: &[Rc<Condition>]) -> Slots {
    Slots::union_of(conditions.iter().map(|condition| &condition.uses))
}

impl PatternKind {
    fn children(&self) -> &[Pattern] {
        use std::slice::from_ref;
        match self {
            Self::Triple(_) | Self::Repeat(_) | Self::Values(_) | Self::Service(_) => &[],
            Self::Join(parts) | Self::Union(parts) => parts,
            Self::Optional(parts, _) | Self::Minus(parts) | Self::Lateral(parts) => &**parts,
            Self::Filter(inner, _) | Self::Extend(inner, ..) | Self::EachGraph { inner, .. } => {
                from_ref(inner)
            }
            Self::Select(select) => from_ref(&select.inner),
            Self::Group(group) => from_ref(&group.inner),
        }
    }

    fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::Optional(_, conditions) | Self::Filter(_, conditions) => conditions
                .iter()
                .map(|condition| &condition.expression)
                .collect(),
            Self::Extend(_, _, value) => vec![value],
            Self::Select(select) => select.order.iter().map(|(key, _)| key).collect(),
            Self::Group(group) => group
                .aggregates
                .iter()
                .flat_map(|aggregate| &aggregate.argument)
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Those that every solution binds, and those that some does.
    fn bindings(&self) -> (Slots, Slots) {
        let always = |slots: Slots| (slots.clone(), slots);
        let parts = self.children();
        let certain = in_any(parts, |part| &part.certain);
        let maybe = in_any(parts, |part| &part.maybe);

        match self {
            Self::Triple(triple) => always(triple.slots().into_iter().flatten().collect()),
            Self::Repeat(repeat) => {
                let ends = repeat.ends.into_iter().filter_map(TermOrSlot::slot);
                always(ends.chain(repeat.graphs.slot()).collect())
            }
            Self::Values(values) => {
                let full = values
                    .columns
                    .iter()
                    .filter(|(_, ids)| !ids.contains(&UNBOUND));
                let all = values.columns.iter().map(|(slot, _)| *slot);
                (full.map(|(slot, _)| *slot).collect(), all.collect())
            }
            Self::Service(service) => (
                Slots::new(),
                service.columns.iter().map(|(_, slot)| *slot).collect(),
            ),
            Self::Join(_) | Self::Lateral(_) | Self::Filter(..) => (certain, maybe),
            Self::Union(_) => (in_all(parts, |part| &part.certain), maybe),
            Self::Optional(..) => (parts[0].certain.clone(), maybe),
            Self::Minus(_) => (parts[0].certain.clone(), parts[0].maybe.clone()),
            Self::Extend(_, slot, value) => {
                let is_copy = value.slot().is_some_and(|from| certain.contains(from));
                let cannot_fail = is_copy || matches!(value, Expression::Constant(_));
                let sure = Slots::from_iter(cannot_fail.then_some(*slot));
                (&certain | &sure, &maybe | &Slots::from(*slot))
            }
            Self::EachGraph { name, graph, .. } => {
                let outside = |slots: Slots| {
                    &(&slots - &Slots::from(*graph)) | &Slots::from_iter(name.slot())
                };
                (outside(certain), outside(maybe))
            }
            Self::Select(select) => {
                let columns = Slots::from(select.columns.as_slice());
                (&certain & &columns, &maybe & &columns)
            }
            Self::Group(group) => {
                let keys = Slots::from(group.keys.as_slice());
                let results: Slots = group
                    .aggregates
                    .iter()
                    .map(|aggregate| aggregate.slot)
                    .collect();
                (&certain & &keys, &keys | &results)
            }
        }
    }

    fn resources(&self) -> Slots {
        match self {
            Self::Triple(triple) => {
                let mut slots: [Option<Slot>; 4] = triple.slots();
                slots[OBJECT] = None;
                slots.into_iter().flatten().collect()
            }
            Self::Union(parts) => in_all(parts, |part| &part.resources),
            Self::Optional(parts, _) | Self::Minus(parts) => parts[0].resources.clone(),
            _ => in_any(self.children(), |part| &part.resources),
        }
    }

    fn unseen(&self) -> Slots {
        match self {
            Self::Filter(inner, conditions) => &used_by(conditions) - &inner.certain,
            Self::Extend(inner, _, value) => &value.uses() - &inner.certain,
            Self::Optional(parts, conditions) => {
                &(&parts[1].maybe | &used_by(conditions)) - &parts[0].certain
            }
            Self::Minus(parts) => &parts[1].maybe - &parts[0].certain,
            Self::Lateral(parts) => &parts[1].uses - &parts[0].certain,
            _ => Slots::new(),
        }
    }
}
