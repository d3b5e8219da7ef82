//! Where a release came from, at the three levels of the HCLS profile.
//!
//! With `D` the data graph: `D.summary` is the dataset, `D.<release>` one version of it, and that version has two
//! distributions: its dump `D.<release>.nq.gz` and, while it is the current one, the graph `D` itself. Each file in
//! another format is one more, such as `D.<release>.hdt`. A release without a dump has its patch `D.<release>.rdfp.gz`
//! in the dump's place.

use super::derivation::DerivedFrom;
use super::graph::{MetadataGraph, Statements, english, name};
use super::input_sets;
use crate::rdfize::{About, absolute_iri};
use crate::registry::{BaseIri, SourceName};
use crate::release::export::ExportFormat;
use jiff::Timestamp;
use md5::{Digest, Md5};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

pub(super) const PROGRAM: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked(concat!("urn:bioquad:version:", env!("CARGO_PKG_VERSION")));

/// A file that went into a release.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct InputFile {
    pub name: String,
    /// Where it was downloaded from; or, for a local file, where upstream offers it.
    pub address: Option<String>,
    pub downloaded: bool,
    pub sha256: String,
    pub size: u64,
    /// For a local file, when it was last modified.
    pub retrieved: Timestamp,
    pub last_modified: Option<Timestamp>,
}

/// A release's data in a format besides the dump.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct ExportedFile {
    pub format: ExportFormat,
    pub sha256: String,
    pub size: u64,
}

/// A release's dump or patch.
pub struct DataFile {
    pub sha256: String,
    pub size: u64,
}

/// Whoever runs the program.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Publisher {
    /// An IRI or a name.
    pub identity: Option<String>,
    /// The address at which `serve` is reached.
    pub public_url: Option<String>,
}

/// By the IRI of an input file, the predicates and objects that describe it.
pub type KnownFiles = HashMap<NamedNode, Vec<(NamedNode, Term)>>;

pub struct ReleaseFacts<'a> {
    pub base: &'a BaseIri,
    pub source: &'a SourceName,
    pub about: &'a About,
    pub publisher: &'a Publisher,
    pub release: &'a str,
    pub created: Timestamp,
    pub upstream_version: Option<&'a str>,
    pub inputs: &'a [InputFile],
    pub derived_from: Option<&'a DerivedFrom>,
    pub dump: Option<&'a DataFile>,
    pub patch: Option<&'a DataFile>,
    pub exports: &'a [ExportedFile],
    /// The namespaces of the predicates in use.
    pub vocabularies: &'a [String],
    /// One of the source's own records, as `prefix:identifier`.
    pub example: Option<&'a str>,
    /// The name of the release before.
    pub previous: Option<&'a str>,
    pub previous_has_dump: bool,
    /// What earlier releases have said of their input files.
    pub known_files: &'a KnownFiles,
}

impl ReleaseFacts<'_> {
    /// Where `serve` answers `path`, if the publisher has given its address.
    fn public_address(&self, path: &str) -> Option<NamedNode> {
        let root = self.publisher.public_url.as_ref()?.trim_end_matches('/');
        iri(&format!("{root}/{path}"))
    }

    fn download_address(&self, file: &str) -> Option<NamedNode> {
        self.public_address(&format!("dumps/{}/{}/{file}", self.source, self.release))
    }

    fn dump_address(&self) -> Option<NamedNode> {
        self.dump?;
        self.download_address(&format!("{}.nq.gz", self.source))
    }
}

pub(super) fn suffixed(iri: &NamedNode, suffix: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("{}.{suffix}", iri.as_str()))
}

fn iri(text: &str) -> Option<NamedNode> {
    let mut iri = String::new();
    absolute_iri(text, &mut iri).then(|| NamedNode::new_unchecked(iri))
}

fn time(instant: Timestamp) -> Literal {
    Literal::new_typed_literal(
        instant.strftime("%Y-%m-%dT%H:%M:%SZ").to_string(),
        xsd::DATE_TIME,
    )
}

/// The graph as sorted N-Quads. It describes this release alone.
pub fn provenance_graph(facts: &ReleaseFacts<'_>) -> Vec<u8> {
    let mut writer = ProvenanceWriter::new(facts);

    writer.describe_program();
    writer.describe_titles();
    writer.describe_summary();
    writer.describe_creation();
    writer.describe_version();
    writer.describe_nquads();
    writer.describe_file();
    writer.describe_exports();
    writer.describe_data_graph();
    if let Some(origin) = facts.derived_from {
        origin.describe(&mut writer.graph, &writer.version, &writer.data);
    }

    writer.graph.into_text()
}

/// The graph, and the IRIs of what it describes.
struct ProvenanceWriter<'a> {
    facts: &'a ReleaseFacts<'a>,
    graph: MetadataGraph,
    data: NamedNode,
    summary: NamedNode,
    version: NamedNode,
    /// The dump, or the patch of a release that has none.
    file: NamedNode,
    exports: Vec<(NamedNode, &'a ExportedFile)>,
    publisher: NamedNode,
    inputs: Vec<NamedNode>,
    /// The input files if they are few, or else the sets that hold them.
    inputs_or_sets: Vec<NamedNode>,
}

impl<'a> ProvenanceWriter<'a> {
    /// Describes the publisher and the input files, which the rest refers to.
    fn new(facts: &'a ReleaseFacts<'a>) -> Self {
        let mut graph = MetadataGraph::new(facts.base.provenance_graph(facts.source));
        let data = facts.base.data_graph(facts.source);
        let release = facts.release;
        let publisher = describe_publisher(&mut graph, facts.publisher);

        let mut inputs = Vec::new();
        for input in facts.inputs {
            inputs.push(describe_input(&mut graph, facts, input));
        }
        let names = facts.inputs.iter().map(|input| input.name.as_str());
        let named_inputs = names.zip(inputs.iter().cloned());
        let inputs_or_sets = input_sets::gather(&mut graph, &data, named_inputs);

        let mut exports = Vec::new();
        for file in facts.exports {
            let suffix = format!("{release}.{}", file.format.suffix());
            exports.push((suffixed(&data, &suffix), file));
        }

        let suffix = facts.dump.map_or("rdfp.gz", |_| "nq.gz");
        Self {
            facts,
            graph,
            summary: suffixed(&data, "summary"),
            version: suffixed(&data, release),
            file: suffixed(&data, &format!("{release}.{suffix}")),
            data,
            exports,
            publisher,
            inputs,
            inputs_or_sets,
        }
    }

    fn describe_program(&mut self) {
        self.graph
            .about(&PROGRAM)
            .a("prov:SoftwareAgent")
            .add("dct:title", english("bioquad"))
            .add("pav:version", Literal::from(env!("CARGO_PKG_VERSION")));
    }

    /// What the profile asks at every level: a title, a description, the publisher and the terms of use.
    fn describe_titles(&mut self) {
        let about = self.facts.about;
        let release_title = format!("{}, release {}", about.title, self.facts.release);
        let description = if about.description.is_empty() {
            &about.title
        } else {
            &about.description
        };

        let file_title = match self.facts.dump {
            Some(_) => format!("{release_title}, as N-Quads"),
            None => format!("{release_title}, as an RDF Patch against the release before"),
        };
        let mut titles = vec![
            (&self.summary, about.title.clone()),
            (&self.version, release_title.clone()),
            (&self.file, file_title),
            (&self.data, format!("{} as linked data", about.title)),
        ];
        for (export, file) in &self.exports {
            titles.push((
                export,
                format!("{release_title}, as {}", file.format.title()),
            ));
        }

        for (subject, title) in titles {
            let dataset = self
                .graph
                .about(subject)
                .a("dctypes:Dataset")
                .add("dct:title", english(&title))
                .add("rdfs:label", Literal::from(title))
                .add("dct:description", english(description))
                .add("dct:publisher", self.publisher.clone())
                .each("foaf:page", about.homepage.as_deref().and_then(iri));
            describe_terms_of_use(dataset, about);
        }
    }

    fn describe_summary(&mut self) {
        let facts = self.facts;
        let frequency = facts.about.frequency.as_ref();
        let frequency =
            frequency.and_then(|word| iri(&format!("{}{word}", name("freq:").as_str())));

        self.graph
            .about(&self.summary)
            .add("pav:hasCurrentVersion", self.version.clone())
            .each("dct:accrualPeriodicity", frequency)
            .each("void:sparqlEndpoint", facts.public_address("sparql"))
            .add("idot:preferredPrefix", Literal::from(facts.source.as_str()));
    }

    /// When, by whom and with what the version and each distribution were made.
    fn describe_creation(&mut self) {
        let mut subjects = vec![&self.version, &self.file, &self.data];
        subjects.extend(self.exports.iter().map(|(export, _)| export));

        for subject in subjects {
            self.graph
                .about(subject)
                .add("pav:version", Literal::from(self.facts.release))
                .add("dct:language", name("lexvo:eng"))
                .add("dct:created", time(self.facts.created))
                .add("dct:issued", time(self.facts.created))
                .add("dct:creator", self.publisher.clone())
                .add("pav:createdWith", PROGRAM);
        }
    }

    fn describe_version(&mut self) {
        let previous = self
            .facts
            .previous
            .map(|previous| suffixed(&self.data, previous));

        let selection = self.facts.about.selection.iter();
        let linking = selection.flat_map(|selection| &selection.linked_from);
        let linking_graphs = linking.map(|source| self.facts.base.data_graph(source));

        self.graph
            .about(&self.version)
            .a("prov:Entity")
            .each("prov:wasInfluencedBy", linking_graphs)
            .add("dct:isVersionOf", self.summary.clone())
            .each("dcat:distribution", [self.file.clone(), self.data.clone()])
            .each("pav:previousVersion", previous)
            .each("dct:source", self.inputs_or_sets.clone())
            .each("prov:wasDerivedFrom", self.inputs_or_sets.clone())
            // These direct links, like those of the data graph, are dropped when a later release takes over.
            .each("dct:source", self.inputs.clone());
    }

    /// The distributions in N-Quads: the data graph, and the dump if there is one.
    fn describe_nquads(&mut self) {
        let facts = self.facts;
        let earlier_dump = facts
            .previous
            .filter(|_| facts.previous_has_dump)
            .map(|previous| suffixed(&self.data, &format!("{previous}.nq.gz")));

        let dump = facts.dump.map(|_| &self.file);
        for subject in dump.into_iter().chain([&self.data]) {
            self.graph
                .about(subject)
                .a("dcat:Distribution")
                .add("dct:format", Literal::from("application/n-quads"))
                .add("dct:conformsTo", name("w3:TR/n-quads/"))
                .each("pav:previousVersion", earlier_dump.clone())
                .each("dcat:downloadURL", facts.dump_address());
        }
    }

    fn describe_file(&mut self) {
        let facts = self.facts;
        if facts.dump.is_none() {
            let download = facts.download_address(&format!("{}.rdfp.gz", facts.source));
            self.graph
                .about(&self.file)
                .a("dcat:Distribution")
                .add("dct:format", Literal::from("application/rdf-patch"))
                .each("dcat:downloadURL", download);
        }

        self.graph
            .about(&self.file)
            .add("dct:format", Literal::from("application/gzip"))
            .each("dct:source", self.inputs_or_sets.clone());
        if let Some(file) = facts.dump.or(facts.patch) {
            describe_bytes(&mut self.graph, &self.file, file.size, &file.sha256);
        }
    }

    fn describe_exports(&mut self) {
        for (export, file) in &self.exports {
            let download = self
                .facts
                .download_address(&file.format.file_name(self.facts.source));
            let compression = file.format.is_text().then_some("application/gzip");

            self.graph
                .about(export)
                .a("dcat:Distribution")
                .add("dct:format", Literal::from(file.format.media_type()))
                .each("dct:format", compression.map(Literal::from))
                .each("dct:source", self.inputs_or_sets.clone())
                .each("dcat:downloadURL", download);
            describe_bytes(&mut self.graph, export, file.size, &file.sha256);

            self.graph
                .about(&self.version)
                .add("dcat:distribution", export.clone());
        }
    }

    fn describe_data_graph(&mut self) {
        let facts = self.facts;
        let base = facts.base.as_str();
        let vocabularies = facts
            .vocabularies
            .iter()
            .filter_map(|namespace| iri(namespace));

        let data = self
            .graph
            .about(&self.data)
            .a("void:Dataset")
            .each("dct:source", self.inputs.clone())
            .each("prov:wasDerivedFrom", self.inputs.clone())
            .each("void:dataDump", facts.dump_address())
            .add("void:uriSpace", Literal::from(base))
            .each("void:vocabulary", vocabularies);

        if let Some(example) = facts.example
            && let Some((_, identifier)) = example.split_once(':')
        {
            data.each("void:exampleResource", iri(&format!("{base}{example}")))
                .add("idot:exampleIdentifier", Literal::from(identifier));
        }
    }
}

fn describe_terms_of_use(dataset: Statements<'_>, about: &About) {
    let rights = if about.redistributable {
        "restricted-by-source-license"
    } else {
        "not-redistributable"
    };

    dataset
        .each("dct:license", about.license.as_deref().and_then(iri))
        .add("dct:rights", Literal::from(rights))
        .each("dct:rights", about.license_note.as_ref().map(english));
}

fn describe_publisher(graph: &mut MetadataGraph, publisher: &Publisher) -> NamedNode {
    let identity = publisher
        .identity
        .as_deref()
        .unwrap_or("The operator of this bioquad installation");
    if let Ok(iri) = NamedNode::new(identity) {
        return iri;
    }

    let key = hex::encode(Md5::digest(identity));
    let agent = NamedNode::new_unchecked(format!("urn:bioquad:publisher:{key}"));
    graph
        .about(&agent)
        .a("foaf:Agent")
        .add("foaf:name", Literal::from(identity));
    agent
}

/// Named by its content, so that releases share the files that did not change.
fn describe_input(
    graph: &mut MetadataGraph,
    facts: &ReleaseFacts<'_>,
    input: &InputFile,
) -> NamedNode {
    let identity = format!("{} {} {}", input.name, input.sha256, time(input.retrieved));
    let key = hex::encode(Md5::digest(identity));
    let data = facts.base.data_graph(facts.source);
    let file = suffixed(&data, &format!("source.{key}"));

    describe_bytes(graph, &file, input.size, &input.sha256);

    // A file that has not changed has the version and the licence that it came with.
    if let Some(known) = facts.known_files.get(&file) {
        for (predicate, object) in known {
            graph.insert([&file.clone().into(), &predicate.clone().into(), object]);
        }
        return file;
    }

    let address = input.address.as_deref().and_then(iri);
    graph
        .about(&file)
        .a("dcat:Distribution")
        .add("dct:title", english(&input.name))
        .add("rdfs:label", Literal::from(input.name.as_str()))
        .each("dcat:downloadURL", address.clone())
        .each("pav:retrievedFrom", address.filter(|_| input.downloaded))
        .add("pav:retrievedOn", time(input.retrieved))
        .each("dct:modified", input.last_modified.map(time))
        .each("pav:version", facts.upstream_version.map(Literal::from))
        .each(
            "dct:publisher",
            facts.about.publisher.as_deref().and_then(iri),
        )
        .each("foaf:page", facts.about.homepage.as_deref().and_then(iri))
        .each("dct:license", facts.about.license.as_deref().and_then(iri));
    file
}

fn describe_bytes(graph: &mut MetadataGraph, file: &NamedNode, size: u64, sha256: &str) {
    let checksum = suffixed(file, "sha256");
    let size = Literal::new_typed_literal(size.to_string(), xsd::DECIMAL);
    let value = Literal::new_typed_literal(sha256, xsd::HEX_BINARY);

    graph
        .about(file)
        .add("dcat:byteSize", size)
        .add("spdx:checksum", checksum.clone());
    graph
        .about(&checksum)
        .a("spdx:Checksum")
        .add("spdx:algorithm", name("spdx:checksumAlgorithm_sha256"))
        .add("spdx:checksumValue", value);
}
