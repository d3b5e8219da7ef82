//! What a source says about its own BioPAX: how its nodes are labelled, and what their identifiers mean.

/// How one source's files differ from the others'.
pub(crate) struct Exporter {
    /// The namespace of its own records.
    pub prefix: &'static str,
    /// From a file's name and its `xml:base`, which may be empty.
    pub file_context: fn(&str, &str) -> Result<FileContext, String>,
    pub labels: Labels,
}

#[derive(Clone, Copy)]
pub(crate) enum Labels {
    Standard,
    Plain,
    /// A node without a name is labelled with its identifier.
    PlainOrIdentifier,
}

/// What a file's identifiers mean.
#[derive(Default)]
pub(crate) struct FileContext {
    pub base: String,
    /// What goes before an identifier to make it unique in the source. Without it, nodes are named from their content.
    pub scope: Option<String>,
    /// The identifier that the file's first pathway takes.
    pub pathway: Option<String>,
    pub version: Option<String>,
}
