//! Many nights over three small sources, beside a plain model of what should be published.
//!
//! Each night draws one event from a seeded generator: a good update, a fault of upstream's, damage to the home, or a
//! rollback. Some runs are killed first. After every night the store must hold exactly the model's facts, and a night
//! that offered a loss must have ended with status 1. `BIOQUAD_SEEDS=7,8` runs other seeds.

use super::{define, pubmed_path, put_pubmed, table};
use crate::support::upstream::Upstream;
use crate::support::{Home, read};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::process::Stdio;
use std::time::{Duration, Instant};

const SEEDS: &str = "1,2";
/// Each seed meets every event this many times.
const ROUNDS: usize = 3;
const KEPT_RELEASES: usize = 3;
const PUBMED_BASELINE: usize = 3;

const FACTS: &str = "SELECT ?s ?o { \
    { VALUES ?p { lab_vocabulary:score lab_vocabulary:x-ncbigene pair_vocabulary:score pair_vocabulary:x-ncbigene } \
      ?s ?p ?o } UNION { ?s a pubmed_vocabulary:PubMedRecord ; dct:title ?o } }";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    /// One file that states its version.
    Lab,
    /// Two files in an input folder.
    Pair,
    Pubmed,
}

const SOURCES: [Source; 3] = [Source::Lab, Source::Pair, Source::Pubmed];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Event {
    Update(Source),
    /// Other bytes with the same content.
    Repack,
    EmptiedColumn,
    SymbolsForIdentifiers,
    OlderFile,
    MissingFile,
    GapInSeries,
    UpdatesGone,
    LostLink,
    LostDump,
    DamagedReport,
    Rollback,
}

const EVENTS: [Event; 15] = [
    Event::Update(Source::Lab),
    Event::Update(Source::Lab),
    Event::Update(Source::Pair),
    Event::Update(Source::Pubmed),
    Event::Repack,
    Event::EmptiedColumn,
    Event::SymbolsForIdentifiers,
    Event::OlderFile,
    Event::MissingFile,
    Event::GapInSeries,
    Event::UpdatesGone,
    Event::LostLink,
    Event::LostDump,
    Event::DamagedReport,
    Event::Rollback,
];

impl Event {
    fn is_loss(self) -> bool {
        use Event::*;
        matches!(
            self,
            EmptiedColumn
                | SymbolsForIdentifiers
                | OlderFile
                | MissingFile
                | GapInSeries
                | UpdatesGone
        )
    }
}

impl Source {
    fn name(self) -> &'static str {
        ["lab", "pair", "pubmed"][self as usize]
    }

    /// The answer to [`FACTS`] for an edition. Each edition of a table has one more row, and other scores.
    fn facts(self, edition: usize) -> Vec<String> {
        let name = self.name();
        let row = |n| {
            [
                format!("{name}:r{n},{edition}.{n}5"),
                format!("{name}:r{n},ncbigene:{n}"),
            ]
        };
        match self {
            Self::Lab => (1..=rows(edition)).flat_map(row).collect(),
            Self::Pair => (1..=rows(edition))
                .chain([EXTRA_ROW])
                .flat_map(row)
                .collect(),
            Self::Pubmed => (1..=PUBMED_BASELINE + edition)
                .map(|n| format!("pubmed:{n},Paper {n}"))
                .collect(),
        }
    }
}

const EXTRA_ROW: usize = 999;

fn rows(edition: usize) -> usize {
    30 + edition
}

fn row(edition: usize, number: usize) -> String {
    format!("r{number},name,{edition}.{number}5,{number}")
}

/// What the model knows of one source.
#[derive(Clone, Debug, Default)]
struct Model {
    /// The edition that upstream has on a good night.
    upstream: usize,
    /// The edition of each release ever made, and whether it is still sound.
    releases: Vec<(usize, bool)>,
    published: usize,
}

impl Model {
    fn is_rolled_back(&self) -> bool {
        self.published + 1 < self.releases.len()
    }

    fn can_roll_back(&self) -> bool {
        let is_kept = self.published > 0 && self.releases.len() - self.published < KEPT_RELEASES;
        is_kept && self.releases[self.published - 1].1
    }

    /// A good night publishes a new edition, and makes a damaged release anew.
    fn run(&mut self) {
        if self.releases.last() != Some(&(self.upstream, true)) {
            self.releases.push((self.upstream, true));
            self.published = self.releases.len() - 1;
        }
    }

    fn edition(&self) -> usize {
        self.releases[self.published].0
    }
}

struct Simulation {
    home: Home,
    upstream: Upstream,
    models: [Model; 3],
    rng: Rng,
    /// Blank lines at the end of the tables.
    padding: usize,
    /// How long the last run took, which tells when a kill may hit one.
    length: Duration,
}

impl Simulation {
    fn start(seed: u64) -> Self {
        let home = Home::new();
        let upstream = Upstream::start();
        define(&home, "lab", &["hits"]);
        define(&home, "pair", &["many", "few"]);
        home.mirror(
            &upstream,
            &["lab", "pubmed"],
            "[sources.pair]\ninput = 'input'",
        );

        // A night changes much of so small a store, and the default would compact it nearly every time.
        let settings = read(home.path("bioquad.toml"));
        home.settings(&format!("max_delta_percent = 25\n{settings}"));

        let models = SOURCES.map(|_| Model {
            upstream: 1,
            ..Model::default()
        });
        Self {
            home,
            upstream,
            models,
            rng: Rng::with_seed(seed),
            padding: 0,
            length: Duration::ZERO,
        }
    }

    fn night(&mut self, event: Event, context: &str) {
        self.change_home(event);
        self.lay_out_upstream(event);

        let before = self
            .models
            .each_ref()
            .map(|model| model.releases.get(model.published).map(|release| release.0));
        self.models.iter_mut().for_each(Model::run);
        if !self.length.is_zero() && self.rng.u8(..3) == 0 {
            self.kill_a_run(before.map(Option::unwrap), context);
        }

        let started = Instant::now();
        let ran = self.home.run(&["--quiet", "run"]);
        self.length = started.elapsed();

        assert_eq!(
            ran.code,
            Some(event.is_loss().into()),
            "{context}: {}",
            ran.stderr
        );
        assert_eq!(
            ran.stderr.contains("--accept-drop"),
            event.is_loss(),
            "{context}: {}",
            ran.stderr
        );
        assert_eq!(self.stored(), facts(self.editions()), "{context}");
    }

    fn change_home(&mut self, event: Event) {
        let source = self.rng.choice(SOURCES).unwrap();
        let latest = self
            .home
            .path(&format!("releases/{}/latest", source.name()));
        let model = &mut self.models[source as usize];

        match event {
            Event::Update(source) => self.models[source as usize].upstream += 1,
            Event::Repack => self.padding += 1,
            Event::LostLink => std::fs::remove_file(latest).unwrap(),
            // The input cannot make an earlier release anew.
            Event::LostDump | Event::DamagedReport if model.is_rolled_back() => {}
            Event::LostDump => {
                std::fs::remove_file(latest.join(format!("{}.nq.gz", source.name()))).unwrap();
                model.releases[model.published].1 = false;
            }
            Event::DamagedReport => {
                std::fs::write(latest.join("report.json"), "{").unwrap();
                model.releases[model.published].1 = false;
            }
            Event::Rollback => {
                for (source, model) in SOURCES
                    .iter()
                    .zip(&mut self.models)
                    .filter(|(_, model)| model.can_roll_back())
                {
                    self.home.ok(&["rollback", source.name()]);
                    model.published -= 1;
                }
            }
            _ => {}
        }
    }

    /// A fault lasts one night.
    fn lay_out_upstream(&self, event: Event) {
        let [lab, pair, pubmed] = self.models.each_ref().map(|model| model.upstream);
        let padding = "\n".repeat(self.padding);

        let edition = if event == Event::OlderFile { 0 } else { lab };
        let hits = table(rows(edition), |n| match event {
            Event::EmptiedColumn => format!("r{n},name,,{n}"),
            Event::SymbolsForIdentifiers if n % 2 == 0 => format!("r{n},name,1,GENE{n}"),
            _ => row(edition, n),
        });
        self.upstream
            .put("/hits.csv", format!("# version {edition}\n{hits}{padding}"));

        self.home.write(
            "input/many.csv",
            table(rows(pair), |n| row(pair, n)) + &padding,
        );
        let few = self
            .home
            .write("input/few.csv", table(1, |_| row(pair, EXTRA_ROW)));
        if event == Event::MissingFile {
            std::fs::remove_file(few).unwrap();
        }

        (1..=PUBMED_BASELINE).for_each(|number| put_pubmed(&self.upstream, "baseline", 26, number));
        (1..=pubmed).for_each(|number| {
            put_pubmed(&self.upstream, "updatefiles", 26, PUBMED_BASELINE + number)
        });
        if event == Event::GapInSeries {
            self.upstream.remove(&pubmed_path("baseline", 26, 2));
        }
        if event == Event::UpdatesGone {
            (1..=pubmed).for_each(|number| {
                self.upstream
                    .remove(&pubmed_path("updatefiles", 26, PUBMED_BASELINE + number))
            });
        }
    }

    /// Wherever the kill falls, the store is that of the night before or of this one.
    fn kill_a_run(&mut self, before: [usize; 3], context: &str) {
        let mut run = self
            .home
            .command(&["run"])
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(self.length.mul_f64(self.rng.f64() * 1.2));
        run.kill().unwrap();
        run.wait().unwrap();

        let stored = self.stored();
        assert!(
            stored == facts(before) || stored == facts(self.editions()),
            "{context}, after a kill"
        );
    }

    fn editions(&self) -> [usize; 3] {
        self.models.each_ref().map(Model::edition)
    }

    fn stored(&self) -> BTreeSet<String> {
        self.home.select(FACTS).into_iter().collect()
    }
}

fn facts(editions: [usize; 3]) -> BTreeSet<String> {
    SOURCES
        .into_iter()
        .zip(editions)
        .flat_map(|(source, edition)| source.facts(edition))
        .collect()
}

#[test]
fn after_every_night_the_store_is_what_the_model_says() {
    let seeds = std::env::var("BIOQUAD_SEEDS").unwrap_or(SEEDS.into());
    for seed in seeds.split(',').map(|seed| seed.parse().unwrap()) {
        let mut simulation = Simulation::start(seed);
        simulation.night(Event::Repack, "the first night");

        let mut events = EVENTS.repeat(ROUNDS);
        simulation.rng.shuffle(&mut events);
        let mut bases = BTreeSet::new();
        let mut deltas = BTreeSet::new();
        for (night, event) in events.into_iter().enumerate() {
            simulation.night(event, &format!("seed {seed}, night {night}, {event:?}"));
            bases.insert(simulation.home.base());
            deltas.extend(simulation.home.path("store/current/delta").canonicalize());
        }
        assert!(bases.len() > 2 && deltas.len() > 5, "{bases:?} {deltas:?}");
    }
}
