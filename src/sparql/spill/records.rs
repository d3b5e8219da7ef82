//! Records in memory.

#[derive(Default)]
pub struct Records {
    /// Each key, followed by its value.
    bytes: Vec<u8>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    start: usize,
    key_end: usize,
    end: usize,
}

impl Records {
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes.capacity() + self.entries.capacity() * size_of::<Entry>()
    }

    pub fn shrink_to_fit(&mut self) {
        self.bytes.shrink_to_fit();
        self.entries.shrink_to_fit();
    }

    /// Adds a record of what the two append.
    #[inline]
    pub fn push(
        &mut self,
        write_key: impl FnOnce(&mut Vec<u8>),
        write_value: impl FnOnce(&mut Vec<u8>),
    ) {
        let start = self.bytes.len();
        write_key(&mut self.bytes);
        let key_end = self.bytes.len();
        write_value(&mut self.bytes);

        let end = self.bytes.len();
        self.entries.push(Entry {
            start,
            key_end,
            end,
        });
    }

    #[inline]
    pub fn push_copy(&mut self, key: &[u8], value: &[u8]) {
        self.push(
            |out| out.extend_from_slice(key),
            |out| out.extend_from_slice(value),
        );
    }

    /// A record's key and value.
    #[inline]
    pub fn get(&self, index: usize) -> (&[u8], &[u8]) {
        let Entry {
            start,
            key_end,
            end,
        } = self.entries[index];
        (&self.bytes[start..key_end], &self.bytes[key_end..end])
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[u8], &[u8])> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn append(&mut self, other: &Self) {
        let offset = self.bytes.len();
        self.bytes.extend_from_slice(&other.bytes);
        self.entries.extend(other.entries.iter().map(|entry| Entry {
            start: entry.start + offset,
            key_end: entry.key_end + offset,
            end: entry.end + offset,
        }));
    }

    /// The `count` records with the least keys, sorted.
    pub fn first_sorted(&mut self, count: usize) -> Self {
        self.sort();
        let mut first = Self::default();
        self.iter()
            .take(count)
            .for_each(|(key, value)| first.push_copy(key, value));
        first
    }

    /// A stable sort by key.
    pub fn sort(&mut self) {
        let key = |entry: &Entry| &self.bytes[entry.start..entry.key_end];
        let Some(mut shared) = self.entries.first().map(key) else {
            return;
        };
        for other in self.entries.iter().map(key) {
            if !other.starts_with(shared) {
                shared = &shared[..shared.iter().zip(other).take_while(|(a, b)| a == b).count()];
            }
        }

        // The first bytes in which the keys differ settle most comparisons, and are kept at hand.
        let rest = |entry: &Entry| &key(entry)[shared.len()..];
        let with_head = |entry: &Entry| {
            let mut head = [0; 8];
            let length = rest(entry).len().min(head.len());
            head[..length].copy_from_slice(&rest(entry)[..length]);
            (u64::from_be_bytes(head), *entry)
        };

        let mut sorted: Vec<_> = self.entries.iter().map(with_head).collect();
        sorted.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| rest(&a.1).cmp(rest(&b.1))));
        for (entry, (_, in_order)) in self.entries.iter_mut().zip(sorted) {
            *entry = in_order;
        }
    }
}
