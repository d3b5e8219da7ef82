//! A release that a query makes of the published releases of other sources.

use super::convert::{ConversionOutcome, Expected};
use super::{Pipeline, PipelineError, Result, RunOptions};
use crate::display::ByteSize;
use crate::home::{Generation, HomeError};
use crate::rdfize::{Converted, Derivation, Source};
use crate::registry::SourceName;
use crate::release::metadata::{DerivedFrom, InputRelease};
use crate::release::{Origin, Release};
use crate::sparql::{
    Constructed, Construction, ConstructionError, Control, Engine, QueryError, QueryLimits,
    on_large_stack,
};
use crate::store::{Builder, Chunk, IndexError};
use oxrdf::{NamedNode, Term};
use std::collections::BTreeSet;

/// The published releases that a query reads.
struct Inputs {
    store: Generation,
    releases: Vec<InputRelease>,
    /// Tell a release from an earlier one of the same name, whose source was removed since.
    fingerprints: Vec<String>,
    are_redistributable: bool,
}

impl Pipeline<'_> {
    pub(super) fn derive(
        &self,
        source: &Source,
        derivation: &Derivation,
        options: &RunOptions,
    ) -> Result<ConversionOutcome> {
        let name = &source.name;
        let settings = &self.workspace.settings;
        let inputs = self.inputs_of(name, derivation)?;

        let mut about = source.provenance.about();
        about.redistributable &= inputs.are_redistributable;

        let text_index = settings.text_index && !options.no_text_index;
        let fingerprint = self.fingerprint((
            &source.definition,
            &settings.base,
            &about,
            &inputs.releases,
            &inputs.fingerprints,
        ))?;
        let expected = Expected {
            source: name,
            fingerprint: &fingerprint,
            text_index,
            formats: settings.formats_of(name),
        };
        if !options.force
            && let Some(candidate) = self.existing(expected)?
        {
            return Ok(candidate);
        }

        // The query and the index that it fills are in memory together.
        let query_memory = settings.query.memory.0.min(self.memory / 2);
        let draft = self.lock.draft(name, self.memory - query_memory)?;

        self.announce(format!("{name}: running its query"));
        let limits = QueryLimits {
            memory: ByteSize(query_memory),
            ..settings.query.clone()
        };
        let engine = Engine {
            limits: &limits,
            ..self.workspace.engine(&inputs.store)
        };
        let graphs = readable_graphs(&inputs.store, derivation)?;
        let counts = construct(engine, name, derivation, &graphs, &draft.builder)?;

        self.announce(format!("{name}: writing the release"));
        let origin = Origin {
            about,
            base: &settings.base,
            publisher: &self.publisher(),
            inputs: Vec::new(),
            derived_from: Some(DerivedFrom {
                query: derivation.query.clone(),
                releases: inputs.releases,
            }),
            namespaces: source.namespaces(),
            single_valued: source.single_valued(&settings.base, &self.workspace.registry),
            imported: false,
            text_index,
            formats: settings.formats_of(name),
            fingerprint,
            made_with: self
                .workspace
                .made_with(&[], &source.definition, &settings.base)?,
            dumping: self.dumping(name, options.force)?,
        };
        let converted = tally(&counts, source);
        self.submit(draft.finish(converted, origin, None)?, options.force)
    }

    fn inputs_of(&self, name: &SourceName, derivation: &Derivation) -> Result<Inputs> {
        let home = &self.lock.home;
        let catalogue = &self.workspace.catalogue;
        if let Some(cycle) = catalogue.cycle_from(name) {
            let names: Vec<&str> = cycle.iter().map(SourceName::as_str).collect();
            let cause = format!("these sources form a cycle: {}", names.join(" -> "));
            return Err(derivation.fault_of_inputs(cause).into());
        }

        let store = match Generation::open(home) {
            Err(HomeError::NoStore { .. }) => Generation::empty(home)?,
            other => other?,
        };
        let published: Vec<Release> = store.releases().collect();
        let mut inputs = Inputs {
            store,
            releases: Vec::new(),
            fingerprints: Vec::new(),
            are_redistributable: true,
        };

        for input in &derivation.from {
            let Some(release) = published.iter().find(|release| release.source == *input) else {
                let cause = match catalogue.expect_among(input, &home.sources()?) {
                    Ok(()) => format!("{input} is not published; run `bioquad run {input} {name}`"),
                    Err(unknown) => unknown.to_string(),
                };
                return Err(derivation.fault_of_inputs(cause).into());
            };
            if home.history(input)?.pending.is_some() {
                tracing::warn!(
                    "{name}: it reads the published release of {input}, not the one that waits; \
                     run it again after `bioquad publish`"
                );
            }

            let report = release.report()?;
            inputs.are_redistributable &=
                report.about.redistributable && !catalogue.restricts(input);
            inputs.fingerprints.push(report.fingerprint);
            inputs.releases.push(InputRelease {
                source: input.clone(),
                release: release.name,
                base: report.base,
            });
        }
        Ok(inputs)
    }
}

/// The inputs' data graphs. An import may have put quads into one of them, and is then an input too.
fn readable_graphs(store: &Generation, derivation: &Derivation) -> Result<Vec<NamedNode>> {
    let mut graphs = BTreeSet::new();
    for input in &derivation.from {
        graphs.extend(data_graphs(store, input)?);
    }

    let sources = store.manifest.sources.keys();
    for other in sources.filter(|source| !derivation.from.contains(*source)) {
        let own = data_graphs(store, other)?;
        if let Some(shared) = own.iter().find(|graph| graphs.contains(*graph)) {
            let cause = format!("{other} has data in the graph {shared} too, so list it as well");
            return Err(derivation.fault_of_inputs(cause).into());
        }
    }
    Ok(graphs.into_iter().collect())
}

fn data_graphs(store: &Generation, source: &SourceName) -> Result<Vec<NamedNode>> {
    let read = || -> std::result::Result<Vec<NamedNode>, IndexError> {
        let mut terms = store.segment.terms.reader();
        let mut graphs = Vec::new();
        for id in store.data_graphs(source)? {
            if let Term::NamedNode(graph) = terms.term(id)? {
                graphs.push(graph);
            }
        }
        Ok(graphs)
    };
    Ok(read().map_err(HomeError::from)?)
}

/// Runs the query into the builder, with no time limit.
fn construct(
    engine: Engine<'_>,
    name: &SourceName,
    derivation: &Derivation,
    graphs: &[NamedNode],
    builder: &Builder,
) -> Result<Constructed> {
    let graph = Term::from(engine.base.data_graph(name));
    let namespace = format!("{}{name}_resource:", engine.base.as_str());

    let run = || -> std::result::Result<Constructed, ConstructionError> {
        let query = Construction::prepare(engine, &derivation.query_at_its_line())?;
        let mut chunk = Chunk::default();

        let counts = query.run(graphs, &namespace, &Control::new(None), |triple| {
            let [subject, predicate, object] = triple;
            let quad = [subject, predicate, object, &graph];
            let ids = quad.map(|term| chunk.intern_term(term.as_ref()));
            chunk.add(ids);

            if builder.is_full(&chunk) {
                builder.add(std::mem::take(&mut chunk))?;
            }
            Ok(())
        })?;

        builder
            .add(chunk)
            .map_err(|fault| ConstructionError::Query(fault.into()))?;
        Ok(counts)
    };

    let counts = on_large_stack(run)
        .map_err(|cause| PipelineError::Failed(format!("the query cannot be started: {cause}")))?
        .map_err(|cause| match cause {
            ConstructionError::Query(QueryError::Memory { .. }) => derivation
                .fault_of_query(format_args!("{cause}; it may take up to half of --memory")),
            _ => derivation.fault_of_query(cause),
        })?;
    if counts.solutions == counts.fruitless {
        return Err(derivation
            .fault_of_query("the query gives no triples")
            .into());
    }
    Ok(counts)
}

/// Each solution counts as a record.
fn tally(counts: &Constructed, source: &Source) -> Converted {
    let mut converted = Converted {
        version: source.provenance.version.clone(),
        ..Converted::default()
    };
    converted.tally.records = counts.solutions;
    converted.tally.converted = counts.solutions - counts.fruitless;

    if counts.fruitless > 0 {
        let reason = "the solution gives no triple".to_owned();
        converted.tally.skipped.insert(reason, counts.fruitless);
    }
    if counts.ill_formed > 0 {
        converted.notices.push(format!(
            "{} triples were left out, because their subject is a literal or their predicate is no IRI",
            counts.ill_formed
        ));
    }
    converted
}
