//! Whole answers to recent queries on one store, within a budget of bytes.

use super::answer::Whole;
use super::negotiation::WantedFormats;
use crate::sparql::Inference;
use lru::LruCache;
use oxrdf::NamedNode;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What an entry takes beyond its texts.
const OVERHEAD_BYTES: usize = 320;
/// One answer may take the budget divided by this.
const LARGEST_ENTRY_DIVISOR: usize = 16;

/// All that an answer depends on, beside the store.
#[derive(PartialEq, Eq, Hash)]
pub struct QueryRequest {
    pub text: String,
    pub default_graphs: Vec<NamedNode>,
    pub named_graphs: Vec<NamedNode>,
    pub inference: Inference,
    pub formats: WantedFormats,
    /// The function of JSONP.
    pub callback: Option<String>,
    pub gzip: bool,
}

#[derive(Clone)]
pub struct Cached {
    pub answer: Whole,
    pub rows: u64,
}

pub struct AnswerCache {
    budget: usize,
    entries: Mutex<CachedAnswers>,
}

struct CachedAnswers {
    answers: LruCache<Arc<QueryRequest>, Cached>,
    bytes: usize,
}

fn weight(request: &QueryRequest, cached: &Cached) -> usize {
    let graphs = request.default_graphs.iter().chain(&request.named_graphs);
    let graphs: usize = graphs
        .map(|graph| size_of::<NamedNode>() + graph.as_str().len())
        .sum();
    let callback = request.callback.as_ref().map_or(0, String::len);
    OVERHEAD_BYTES + request.text.len() + graphs + callback + cached.answer.body.len()
}

impl AnswerCache {
    pub fn new(budget: usize) -> Self {
        Self {
            budget,
            entries: Mutex::new(CachedAnswers {
                answers: LruCache::unbounded(),
                bytes: 0,
            }),
        }
    }

    fn entries(&self) -> MutexGuard<'_, CachedAnswers> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// So that no one answer pushes out most others.
    pub fn largest_entry(&self) -> usize {
        self.budget / LARGEST_ENTRY_DIVISOR
    }

    pub fn bytes(&self) -> usize {
        self.entries().bytes
    }

    pub fn get(&self, request: &QueryRequest) -> Option<Cached> {
        if self.budget == 0 {
            return None;
        }
        self.entries().answers.get(request).cloned()
    }

    pub fn insert(&self, request: Arc<QueryRequest>, cached: Cached) {
        let added = weight(&request, &cached);
        if added > self.largest_entry() {
            return;
        }

        let mut entries = self.entries();
        entries.bytes += added;
        if let Some((request, replaced)) = entries.answers.push(request, cached) {
            entries.bytes -= weight(&request, &replaced);
        }

        while entries.bytes > self.budget
            && let Some((request, oldest)) = entries.answers.pop_lru()
        {
            entries.bytes -= weight(&request, &oldest);
        }
    }
}
