//! Tests of text expressions and the text index.

use std::fs;

use super::*;

#[test]
fn matches_words_phrases_and_operators() {
    for (expression, matching, other) in [
        ("brca1", "BRCA1 [hgnc:1100]", "BRCA12"),
        ("IL-6", "serum IL 6", "IL-16 and 6"),
        ("5-HT2A", "the 5‑HT2A receptor", "HT2A 5"),
        (
            "'breast cancer'",
            "Breast breast cancer",
            "cancer of the breast",
        ),
        ("\"breast canc*\"", "breast cancers", "breasts cancer"),
        ("'kin'*", "Kinase", "akin"),
        ("'Crohn's disease'", "Crohn’s disease", "Crohn disease"),
        ("sjogren", "SJÖGREN", "sjo gren"),
        ("Ménière", "Me\u{301}nie\u{300}re", "menier"),
        ("μg AND Straße", "5 µg, STRASSE", "5 ug, strasse"),
        ("tylenol", "Tylenol™", "tylenols"),
        ("a OR b AND c", "a", "b"),
        ("(a or b) and not c", "b", "a c"),
        ("a NOT b", "a", "a b"),
        ("a b", "b, a", "a"),
        ("NOT a", "", "a"),
        ("'and'", "this and that", "sand"),
    ] {
        let query = TextQuery::parse(expression).unwrap();
        assert!(query.matches(matching), "{expression} on {matching}");
        assert!(!query.matches(other), "{expression} on {other}");
    }
}

#[test]
fn bad_expressions_name_their_cause() {
    for (expression, cause) in [
        ("", "missing at the end"),
        ("a AND", "missing at the end"),
        ("OR a", "missing before OR"),
        ("(a", "never closed"),
        ("a)", "closes nothing"),
        ("'é", "never closed"),
        ("*ase", "only end a word"),
        ("a*b", "only end a word"),
        ("*", "no letter or digit"),
        ("a NEAR b", "not supported"),
        (&"(".repeat(100_000), "nest more"),
        (&"NOT ".repeat(100_000), "nest more"),
        (&"a ".repeat(100_000), "more than 1024 words"),
    ] {
        let message = TextQuery::parse(expression).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

fn index_of(documents: &[String], memory_bytes: usize) -> (tempfile::TempDir, TextIndex) {
    let folder = tempfile::tempdir().unwrap();
    build_index(
        folder.path(),
        memory_bytes,
        0..documents.len() as u64,
        |number, text| {
            text.push_str(&documents[number as usize]);
            Ok::<_, TextError>(())
        },
    )
    .unwrap();
    let index = TextIndex::open(folder.path()).unwrap();
    (folder, index)
}

fn candidates(index: &TextIndex, expression: &str) -> Option<Vec<u64>> {
    index
        .candidates(&TextQuery::parse(expression).unwrap())
        .unwrap()
}

fn random_word(random: &mut fastrand::Rng) -> String {
    let long = "aé語".repeat(20);
    let stem = random
        .choice(["kin", "Kinase", "IL-", "Sjö", "sjo", "β", &long])
        .unwrap();
    format!("{stem}{}", random.u8(..30))
}

fn random_expression(random: &mut fastrand::Rng, depth: u8) -> String {
    match random.u8(..if depth == 0 { 3 } else { 7 }) {
        0 => random_word(random),
        1 => format!("{}*", random_word(random)),
        2 => format!("'{} {}*'", random_word(random), random_word(random)),
        3 => format!("NOT {}", random_expression(random, depth - 1)),
        choice => {
            let operator = ["AND", "OR", "AND NOT"][choice as usize - 4];
            format!(
                "({} {operator} {})",
                random_expression(random, depth - 1),
                random_expression(random, depth - 1)
            )
        }
    }
}

#[test]
fn index_and_verify_equals_scan() {
    let random = &mut fastrand::Rng::with_seed(7);
    let mut literal = || format!("{} {}", random_word(random), random_word(random));
    let documents: Vec<String> = (0..1300)
        .map(|_| format!("{}\n{}", literal(), literal()))
        .collect();
    let (_folder, index) = index_of(&documents, 64 << 20);

    let mut narrowed = 0;
    for _ in 0..60 {
        let expression = random_expression(random, 2);
        let query = TextQuery::parse(&expression).unwrap();
        let holds_match = |number: &u64| {
            documents[*number as usize]
                .lines()
                .any(|line| query.matches(line))
        };

        let Some(found) = index.candidates(&query).unwrap() else {
            continue;
        };

        let scanned: Vec<u64> = (0..documents.len() as u64).filter(holds_match).collect();
        narrowed += usize::from(!scanned.is_empty() && found.len() < documents.len() / 2);
        assert_eq!(
            found.into_iter().filter(holds_match).collect::<Vec<_>>(),
            scanned,
            "{expression}"
        );
    }

    // The comparison means little unless the index narrowed many searches: here over a quarter of the 60.
    assert!(narrowed > 15, "{narrowed}");
}

#[test]
fn negation_and_long_words_lose_nothing() {
    let sequence = "ACGT".repeat(20_000);
    let (_folder, index) = index_of(&["a\nb".into(), String::new(), sequence.clone()], 0);

    assert_eq!(candidates(&index, "a AND NOT b"), Some(vec![0]));
    assert_eq!(candidates(&index, "NOT a"), None);
    assert_eq!(candidates(&index, "a OR NOT b"), None);
    assert_eq!(candidates(&index, &sequence), Some(vec![2]));
    assert_eq!(
        candidates(&index, &format!("{}*", &sequence[..100])),
        Some(vec![2])
    );
    assert_eq!(candidates(&index_of(&[], 0).1, "a"), Some(vec![]));
}

#[test]
fn a_small_budget_gives_a_few_parts_and_no_lock_files() {
    let documents: Vec<String> = (0..300)
        .map(|n| (0..1000).map(|word| format!("d{n}w{word} ")).collect())
        .collect();
    let (folder, index) = index_of(&documents, 0);
    assert_eq!(candidates(&index, "d0w0 OR d299w999"), Some(vec![0, 299]));

    let parts: Vec<_> = fs::read_dir(&folder)
        .unwrap()
        .flat_map(|entry| fs::read_dir(entry.unwrap().path()))
        .collect();
    assert!(
        (2..10).contains(&parts.len()),
        "{} parts for 3 MB of text",
        parts.len()
    );

    assert!(
        parts.into_iter().flatten().all(|file| !file
            .unwrap()
            .file_name()
            .to_string_lossy()
            .contains("lock"))
    );
}

#[test]
fn a_failed_build_does_not_open() {
    let folder = tempfile::tempdir().unwrap();
    let failure = build_index(folder.path(), 0, 0..5, |_, _| {
        Err(TextError::Syntax("from the caller".into()))
    });

    assert!(failure.unwrap_err().to_string().contains("from the caller"));
    assert!(
        TextIndex::open(folder.path())
            .err()
            .unwrap()
            .to_string()
            .contains("parts.txt")
    );
}

#[test]
fn a_negated_prefix_excludes_a_match() {
    let query = TextQuery::parse("IL-6 AND NOT 'recept*'").unwrap();
    assert!(query.matches("Serum il 6") && !query.matches("IL-6 receptor"));
}

#[test]
fn a_changed_byte_gives_an_error_or_the_same_candidates() {
    let (folder, _) = index_of(&["a b".into(), "b c".into(), "c a".into()], 0);
    let query = TextQuery::parse("a").unwrap();

    let mut errors = 0;
    for entry in fs::read_dir(folder.path().join("from-0")).unwrap() {
        let path = entry.unwrap().path();
        let sound = fs::read(&path).unwrap();
        for at in 0..sound.len() {
            let mut bytes = sound.clone();
            bytes[at] ^= 1;
            fs::write(&path, bytes).unwrap();
            match TextIndex::open(folder.path()).and_then(|index| index.candidates(&query)) {
                Ok(found) => assert_eq!(found, Some(vec![0, 2]), "{}, byte {at}", path.display()),
                Err(_) => errors += 1,
            }
        }
        fs::write(&path, sound).unwrap();
    }

    assert!(errors > 0);
}

#[test]
fn a_damaged_or_newer_list_of_parts_does_not_open() {
    let (folder, _) = index_of(&["a b".into(), "b c".into()], 0);
    let path = folder.path().join("parts.txt");
    assert_eq!(
        fs::read_to_string(&path).unwrap(),
        "bioquad text index 1\n2\nend\n"
    );

    for rest in [
        "102\nend\n",
        "10\n2\nend\n",
        "1\nend\n",
        "1\n1\nend\n",
        "1\n2\n",
    ] {
        fs::write(&path, format!("bioquad text index {rest}")).unwrap();
        assert!(TextIndex::open(folder.path()).is_err(), "{rest:?}");
    }
}
