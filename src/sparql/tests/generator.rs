//! Random graphs and queries over a vocabulary so small that most joins find something.

use fastrand::Rng;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term};

pub const PREFIX: &str = "PREFIX : <http://e/> ";
const VARIABLES: [&str; 4] = ["?a", "?b", "?c", "?d"];

pub struct Generator(pub Rng);

impl Generator {
    pub fn quads(&mut self, count: usize, nodes: u32, graphs: u32) -> Vec<[Term; 4]> {
        let random = &mut self.0;
        let iri = |kind: &str, number: u32| {
            Term::from(NamedNode::new_unchecked(format!("http://e/{kind}{number}")))
        };
        let quad = |_| {
            let predicate = random.u32(..5);
            let object = match (predicate, random.u32(..6)) {
                (3, number) => Literal::from(number * 4).into(),
                (4, 0) => Literal::new_language_tagged_literal_unchecked("Ab", "en").into(),
                (4, 1) => Literal::new_typed_literal("2.5", xsd::DECIMAL).into(),
                (4, number) => Literal::from(["ab", "b", "Abc", ""][number as usize - 2]).into(),
                _ => iri("n", random.u32(..nodes)),
            };
            [
                iri("n", random.u32(..nodes)),
                iri("p", predicate),
                object,
                iri("g", random.u32(..graphs)),
            ]
        };
        (0..count).map(quad).collect()
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.usize(..choices.len())]
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&VARIABLES)
    }

    fn node(&mut self) -> String {
        if self.0.u8(..5) == 0 {
            format!(":n{}", self.0.u8(..4))
        } else {
            self.variable().into()
        }
    }

    pub fn triple(&mut self) -> String {
        let predicate = if self.0.u8(..8) == 0 {
            self.variable().into()
        } else {
            format!(":p{}", self.0.u8(..5))
        };
        format!("{} {predicate} {} .", self.node(), self.node())
    }

    fn triples(&mut self) -> String {
        (0..self.0.u8(1..3))
            .map(|_| self.triple())
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn condition(&mut self, depth: u8) -> String {
        let a = self.variable();
        let b = self.variable();
        match self.0.u8(..if depth == 0 { 12 } else { 17 }) {
            0 => format!(
                "{a} = {}",
                self.pick(&[":n1", "\"ab\"", "8", "\"Ab\"@en", "8.0", ":absent"])
            ),
            1 => format!("{a} {} {b}", self.pick(&["!=", "="])),
            2 => format!(
                "{a} {} {}",
                self.pick(&["<", ">=", ">", "<="]),
                self.pick(&["8", "\"b\"", "3.5"])
            ),
            3 => format!("{}BOUND({a})", self.pick(&["", "!"])),
            4 => format!(
                "{}({a})",
                self.pick(&["isIRI", "isLiteral", "isNumeric", "isBlank"])
            ),
            5 => {
                format!(
                    "{a} {}IN ({})",
                    self.pick(&["", "NOT "]),
                    self.pick(&[":n0, :n2, :n2", "\"b\", :n1", "4, 12"])
                )
            }
            6 => format!(
                "REGEX(STR({a}), \"{}\", \"i\")",
                self.pick(&["^a", "N[12]$", "("])
            ),
            7 => format!(
                "{}({a}, \"b\")",
                self.pick(&["CONTAINS", "STRSTARTS", "STRENDS"])
            ),
            8 => format!("sameTerm({a}, {})", self.pick(&[b, ":n1", "4"])),
            9 => format!("({}) = {b}", self.value()),
            10 => format!("{a} = :n0 || {a} = :n3"),
            // Oxigraph gives text with a language no effective boolean value.
            11 => format!("STRLEN(STR({})) - 2", self.value()),
            12 => format!(
                "({}) && ({})",
                self.condition(depth - 1),
                self.condition(depth - 1)
            ),
            13 => format!(
                "({}) || !({})",
                self.condition(depth - 1),
                self.condition(depth - 1)
            ),
            14 => format!("EXISTS {{ {} }} || ({})", self.triples(), self.condition(0)),
            _ => format!(
                "{}EXISTS {{ {} }}",
                self.pick(&["", "NOT "]),
                self.triples()
            ),
        }
    }

    fn value(&mut self) -> String {
        let a = self.variable();
        let b = self.variable();
        match self.0.u8(..9) {
            0 => a.into(),
            1 => format!("{a} + 4"),
            2 => format!("STR({a})"),
            3 => format!("COALESCE({a}, {b}, :n1)"),
            4 => format!("IF(isIRI({a}), {b}, 4)"),
            5 => format!(
                "{}({a})",
                self.pick(&["LCASE", "UCASE", "LANG", "DATATYPE", "STRLEN"])
            ),
            6 => format!("REPLACE({a}, \"(b)\", \"$1-\")"),
            7 => format!("IRI(CONCAT(\"http://e/n\", STR({a})))"),
            _ => self.pick(&[":n2", "\"new\""]).into(),
        }
    }

    /// Oxigraph drops repeats that SPARQL keeps, so paths are only asked for distinct ends.
    fn path(&mut self) -> String {
        let path = self.pick(&[
            ":p0+",
            ":p1*",
            "(:p0|:p1)+",
            "(:p0/^:p1)*",
            ":p2?",
            "^:p0+",
            "!(:p0|:p3)",
            "(:p0|:p1/:p2?)",
            "(:p0?/:p1)+",
        ]);
        let a = self.variable();
        let b = self.variable();
        let (start, end) = [(a, b), (":n1", b), (a, ":n2"), (a, b)][self.0.usize(..4)];
        format!(
            "{{ SELECT DISTINCT {a} {} {{ {start} {path} {end} }} }}",
            if a == b { "" } else { b }
        )
    }

    pub fn group(&mut self, depth: u8) -> String {
        let mut text = self.triples();
        for _ in 0..self.0.u8(..=depth.min(2)) {
            let inner = |this: &mut Self| this.group(depth - 1);
            let part = match self.0.u8(..12) {
                0 | 1 => format!("OPTIONAL {{ {} }}", inner(self)),
                2 => format!("{{ {} }} UNION {{ {} }}", inner(self), inner(self)),
                3 => format!("MINUS {{ {} }}", inner(self)),
                4 | 5 => format!("FILTER({})", self.condition(1)),
                6 => format!("{{ {} }}", inner(self)),
                7 => format!(
                    "VALUES (?a {}) {{ (:n0 UNDEF) (:n1 :n2) (UNDEF 4) (:n1 :n2) }}",
                    self.pick(&VARIABLES[1..])
                ),
                8 => format!(
                    "GRAPH {} {{ {} FILTER({}) }}",
                    self.pick(&["?g", ":g0", ":g1"]),
                    self.triples(),
                    self.condition(0)
                ),
                9 => format!("GRAPH ?g {{ {} }}", self.triples()),
                10 => self.path(),
                _ => format!("{{ {} }}", self.select(depth - 1)),
            };
            text = format!("{text} {part}");
        }
        if depth > 0 && self.0.u8(..6) == 0 {
            format!("{text} BIND({} AS ?e{depth})", self.value())
        } else {
            text
        }
    }

    /// A LIMIT comes only after an order on all columns, of values that SPARQL orders fully.
    pub fn select(&mut self, depth: u8) -> String {
        let (a, b) = [("?a", "?b"), ("?b", "?c"), ("?c", "?a"), ("?d", "?b")][self.0.usize(..4)];
        let pattern = match self.0.u8(..8) {
            0 | 1 => self.triple(),
            2 => format!(
                "GRAPH {} {{ {} }}",
                self.pick(&["?g", ":g1", a]),
                self.pick(&["?x ?y ?b", "?x :p0 ?b", "?x ?b ?y"])
            ),
            _ => self.group(depth),
        };
        let slice = format!("OFFSET {} LIMIT {}", self.0.u8(..3), self.0.u8(..20));
        match self.0.u8(..11) {
            0 => format!("SELECT DISTINCT {a} {{ {pattern} }}"),
            1 => format!(
                "SELECT {a} (COUNT({}) AS ?n{depth}) {{ {pattern} }} GROUP BY {a}",
                self.pick(&["*", b])
            ),
            2 => format!(
                "SELECT (COUNT({}{}) AS ?n{depth}) {{ {pattern} }}",
                self.pick(&["", "DISTINCT "]),
                self.pick(&["*", b])
            ),
            3 => format!(
                "SELECT {a} (SUM(?v) AS ?n{depth}) (MAX(?v) AS ?m{depth}) (AVG(DISTINCT ?v) AS ?k{depth}) {{ {pattern} {b} :p3 ?v }} GROUP BY {a}"
            ),
            4 => format!(
                "SELECT {a} (COUNT(*) AS ?n{depth}) {{ {pattern} }} GROUP BY {a} ORDER BY DESC(?n{depth}) STR({a}) {slice}"
            ),
            5 => format!(
                "SELECT {} {a} ?v {{ {pattern} {b} :p3 ?v }} ORDER BY DESC(?v) STR({a}) {slice}",
                self.pick(&["", "DISTINCT"])
            ),
            6 => format!("SELECT {a} {b} {{ {pattern} }}"),
            7 => format!(
                "SELECT {a} {b} (MIN(STR(?d)) AS ?n{depth}) {{ {pattern} }} GROUP BY {a} {b} HAVING(COUNT(*) > 1)"
            ),
            _ => format!("SELECT * {{ {pattern} }}"),
        }
    }
}
