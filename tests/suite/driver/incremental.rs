//! Checking again after an edit: what is redone, and that the answer is that of a fresh run.

use sigla::FileId;

use crate::projects::{addition, printed, session};
use crate::support;

#[test]
fn only_what_an_edit_affects_is_checked_again() {
    let files = [
        ("a.ml", "type t = A | B let first = A"),
        ("b.mli", "val count : int"),
        ("b.ml", "let count = match A.first with A -> 1 | B -> 2"),
        ("c.ml", "let double = 2 * B.count"),
        ("d.ml", "let apart = ()"),
    ];
    let mut project =
        session(&files.map(|(name, text)| (name.into(), text.into())), 2).into_project();
    assert_eq!(project.check().stats().files, 5);
    assert_eq!(project.check().stats().files, 0);
    for (file, text, checked, errors) in [
        (0, "(* moved *) type t = A | B let first = B", 1, 0),
        (0, "type t = A | B | C let first = C", 2, 0),
        (2, "let count = true", 1, 1),
        (1, "val count : bool", 3, 1),
        (3, "let double = not B.count", 1, 0),
        (3, "let double = not B.count", 0, 0),
    ] {
        assert!(project.update(FileId::new(file), text));
        let outcome = project.check();
        assert_eq!(
            (outcome.stats().files, outcome.diagnostics().len()),
            (checked, errors),
            "after `{text}`"
        );
    }
    assert!(!project.update(FileId::new(10_000), ""));
}

#[test]
fn the_answer_is_always_that_of_a_fresh_run() {
    for seed in support::seeds(support::case_count(12)) {
        let mut random = fastrand::Rng::with_seed(seed);
        let original = sigla_benches::project(10);
        let mut files = original.clone();
        let mut project = session(&original, 2).into_project();
        for step in 0..25 {
            let index = random.usize(..files.len());
            let ((_, text), (_, first)) = (&mut files[index], &original[index]);
            match random.u8(..5) {
                0 => text.insert_str(0, "(* moved *)\n"),
                1 | 2 => *text += &addition(&mut random, index.clamp(1, 10)),
                _ => text.clone_from(first),
            }
            project.update(FileId::new(index), text.as_str());
            assert_eq!(
                printed(&project.check(), files.len()),
                printed(&session(&files, 1).run(), files.len()),
                "seed {seed}, step {step}"
            );
        }
    }
}
