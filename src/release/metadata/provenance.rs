//! Where a release came from, at the three levels of the HCLS profile.
//!
//! With `D` the data graph: `D.summary` is the dataset, `D.<release>` one version of it, and that version has two
//! distributions: its dump `D.<release>.nq.gz` and, while it is the current one, the graph `D` itself. Each file in
//! another format is one more, such as `D.<release>.hdt`.

use super::graph::{About as Node, Graph, english, name};
use super::input_sets;
use crate::rdfize::{About, absolute_iri};
use crate::registry::{BaseIri, SourceName};
use crate::release::export::ExportFormat;
use jiff::Timestamp;
use md5::{Digest, Md5};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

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
    pub dump_sha256: &'a str,
    pub dump_size: u64,
    pub exports: &'a [ExportedFile],
    /// The namespaces of the predicates in use.
    pub vocabularies: &'a [String],
    /// One of the source's own records, as `prefix:identifier`.
    pub example: Option<&'a str>,
    /// The name of the release before.
    pub previous: Option<&'a str>,
    /// What earlier releases have said of their input files.
    pub known_files: &'a KnownFiles,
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
    let ReleaseFacts {
        base,
        source,
        about,
        release,
        ..
    } = *facts;
    let mut graph = Graph::new(base.provenance_graph(source));
    let data = base.data_graph(source);
    let part = |suffix: &str| NamedNode::new_unchecked(format!("{}.{suffix}", data.as_str()));
    let summary = part("summary");
    let version = part(release);
    let dump = part(&format!("{release}.nq.gz"));
    let previous = facts.previous;
    let address = |path: &str| {
        iri(&format!(
            "{}/{path}",
            facts.publisher.public_url.as_ref()?.trim_end_matches('/')
        ))
    };
    let download = address(&format!("dumps/{source}/{release}/{source}.nq.gz"));
    let publisher = describe_publisher(&mut graph, facts.publisher);
    let program =
        NamedNode::new_unchecked(concat!("urn:bioquad:version:", env!("CARGO_PKG_VERSION")));
    let agent = graph
        .about(&program)
        .a("prov:SoftwareAgent")
        .add("dct:title", english("bioquad"));
    agent.add("pav:version", Literal::from(env!("CARGO_PKG_VERSION")));
    let inputs: Vec<_> = facts
        .inputs
        .iter()
        .map(|input| describe_input(&mut graph, facts, input))
        .collect();
    let named_inputs = facts
        .inputs
        .iter()
        .map(|input| input.name.as_str())
        .zip(inputs.iter().cloned());
    let sources = input_sets::gather(&mut graph, &data, named_inputs);

    let exports: Vec<_> = facts
        .exports
        .iter()
        .map(|file| (part(&format!("{release}.{}", file.format.suffix())), file))
        .collect();
    let export_titles = exports.iter().map(|(iri, file)| {
        (
            iri,
            format!(
                "{}, release {release}, as {}",
                about.title,
                file.format.title()
            ),
        )
    });

    let description = if about.description.is_empty() {
        &about.title
    } else {
        &about.description
    };
    for (subject, title) in [
        (&summary, about.title.clone()),
        (&version, format!("{}, release {release}", about.title)),
        (
            &dump,
            format!("{}, release {release}, as N-Quads", about.title),
        ),
        (&data, format!("{} as linked data", about.title)),
    ]
    .into_iter()
    .chain(export_titles)
    {
        let node = graph
            .about(subject)
            .a("dctypes:Dataset")
            .add("dct:title", english(&title))
            .add("rdfs:label", Literal::from(title));
        let node = node
            .add("dct:description", english(description))
            .add("dct:publisher", publisher.clone());
        terms_of_use(
            node.each("foaf:page", about.homepage.as_deref().and_then(iri)),
            about,
        );
    }
    let frequency = about
        .frequency
        .as_ref()
        .and_then(|word| iri(&format!("{}{word}", name("freq:").as_str())));
    let node = graph
        .about(&summary)
        .add("pav:hasCurrentVersion", version.clone())
        .each("dct:accrualPeriodicity", frequency);
    node.each("void:sparqlEndpoint", address("sparql"))
        .add("idot:preferredPrefix", Literal::from(source.as_str()));

    for subject in [&version, &dump, &data]
        .into_iter()
        .chain(exports.iter().map(|(iri, _)| iri))
    {
        let node = graph
            .about(subject)
            .add("pav:version", Literal::from(release))
            .add("dct:language", name("lexvo:eng"));
        let node = node
            .add("dct:created", time(facts.created))
            .add("dct:issued", time(facts.created));
        node.add("dct:creator", publisher.clone())
            .add("pav:createdWith", program.clone());
    }
    let node = graph
        .about(&version)
        .a("prov:Entity")
        .add("dct:isVersionOf", summary);
    let node = node
        .each("dcat:distribution", [dump.clone(), data.clone()])
        .each("pav:previousVersion", previous.map(part));
    node.each("dct:source", sources.clone())
        .each("prov:wasDerivedFrom", sources.clone());
    // These direct links, like those of the data graph, are dropped when a later release takes over.
    graph.about(&version).each("dct:source", inputs.clone());
    graph.about(&data).each("dct:source", inputs.clone());
    graph.about(&dump).each("dct:source", sources.clone());

    let earlier_dump = previous.map(|previous| part(&format!("{previous}.nq.gz")));
    for subject in [&dump, &data] {
        let node = graph
            .about(subject)
            .a("dcat:Distribution")
            .add("dct:format", Literal::from("application/n-quads"));
        let node = node.add("dct:conformsTo", name("w3:TR/n-quads/"));
        node.each("pav:previousVersion", earlier_dump.clone())
            .each("dcat:downloadURL", download.clone());
    }
    graph
        .about(&dump)
        .add("dct:format", Literal::from("application/gzip"));
    describe_bytes(&mut graph, &dump, facts.dump_size, facts.dump_sha256);
    for (iri, file) in &exports {
        let download = address(&format!(
            "dumps/{source}/{release}/{}",
            file.format.file_name(source)
        ));
        let media_types = [file.format.media_type()]
            .into_iter()
            .chain(file.format.is_text().then_some("application/gzip"));
        let node = graph
            .about(iri)
            .a("dcat:Distribution")
            .each("dct:format", media_types.map(Literal::from));
        node.each("dct:source", sources.clone())
            .each("dcat:downloadURL", download);
        graph.about(&version).add("dcat:distribution", iri.clone());
        describe_bytes(&mut graph, iri, file.size, &file.sha256);
    }
    let example = facts
        .example
        .and_then(|example| Some((example, example.split_once(':')?.1)));
    graph
        .about(&data)
        .a("void:Dataset")
        .each("prov:wasDerivedFrom", inputs)
        .each("void:dataDump", download)
        .add("void:uriSpace", Literal::from(base.as_str()))
        .each(
            "void:vocabulary",
            facts
                .vocabularies
                .iter()
                .filter_map(|namespace| iri(namespace)),
        )
        .each(
            "void:exampleResource",
            example.and_then(|(example, _)| iri(&format!("{}{example}", base.as_str()))),
        )
        .each(
            "idot:exampleIdentifier",
            example.map(|(_, identifier)| Literal::from(identifier)),
        );

    graph.into_text()
}

fn terms_of_use<'a>(node: Node<'a>, about: &About) -> Node<'a> {
    let rights = if about.redistributable {
        "restricted-by-source-license"
    } else {
        "not-redistributable"
    };
    let node = node
        .each("dct:license", about.license.as_deref().and_then(iri))
        .add("dct:rights", Literal::from(rights));
    node.each("dct:rights", about.license_note.as_ref().map(english))
}

fn describe_publisher(graph: &mut Graph, publisher: &Publisher) -> NamedNode {
    let identity = publisher
        .identity
        .as_deref()
        .unwrap_or("The operator of this bioquad installation");
    NamedNode::new(identity).unwrap_or_else(|_| {
        let agent = NamedNode::new_unchecked(format!(
            "urn:bioquad:publisher:{}",
            hex::encode(Md5::digest(identity))
        ));
        graph
            .about(&agent)
            .a("foaf:Agent")
            .add("foaf:name", Literal::from(identity));
        agent
    })
}

/// Named by its content, so that releases share the files that did not change.
fn describe_input(graph: &mut Graph, facts: &ReleaseFacts<'_>, input: &InputFile) -> NamedNode {
    let key = hex::encode(Md5::digest(format!(
        "{} {} {}",
        input.name,
        input.sha256,
        time(input.retrieved)
    )));
    let file = NamedNode::new_unchecked(format!(
        "{}.source.{key}",
        facts.base.data_graph(facts.source).as_str()
    ));
    describe_bytes(graph, &file, input.size, &input.sha256);

    // A file that has not changed has the version and the licence that it came with.
    if let Some(known) = facts.known_files.get(&file) {
        for (predicate, object) in known {
            graph.insert([&file.clone().into(), &predicate.clone().into(), object]);
        }
        return file;
    }

    let address = input.address.as_deref().and_then(iri);
    let node = graph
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
        .each("foaf:page", facts.about.homepage.as_deref().and_then(iri));
    node.each("dct:license", facts.about.license.as_deref().and_then(iri));
    file
}

fn describe_bytes(graph: &mut Graph, file: &NamedNode, size: u64, sha256: &str) {
    let checksum = NamedNode::new_unchecked(format!("{}.sha256", file.as_str()));
    let size = Literal::new_typed_literal(size.to_string(), xsd::DECIMAL);
    graph
        .about(file)
        .add("dcat:byteSize", size)
        .add("spdx:checksum", checksum.clone());
    let node = graph
        .about(&checksum)
        .a("spdx:Checksum")
        .add("spdx:algorithm", name("spdx:checksumAlgorithm_sha256"));
    node.add(
        "spdx:checksumValue",
        Literal::new_typed_literal(sha256, xsd::HEX_BINARY),
    );
}
