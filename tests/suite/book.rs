//! What the book shows is what Sigla prints. `SIGLA_BLESS=1` rewrites the outputs.

use sigla::Code;

use crate::support;

/// Each `.out` file is a command, then what it prints.
#[test]
fn outputs_are_current() {
    for path in support::files("book/examples", "out") {
        let stored = support::read(&path);
        let command = stored.lines().next().unwrap();
        let ran = support::sigla(
            path.parent().unwrap(),
            &Vec::from_iter(command.split(' ').skip(2)),
            b"",
        );
        let current = format!("{command}\n{}{}", ran.out, ran.err)
            .trim_end()
            .to_string()
            + "\n";
        if std::env::var_os("SIGLA_BLESS").is_some() {
            std::fs::write(&path, &current).unwrap();
        }
        assert_eq!(support::read(&path), current, "{}", path.display());
    }
}

/// A page's example is a command and its standard input, as a shell takes them.
#[test]
fn each_error_page_has_an_example_that_gets_its_code() {
    let index = support::read(&support::root().join("book/src/errors.md"));
    for &code in Code::ALL {
        let page = sigla::explain(code);
        let name = code.as_str();
        assert!(
            page.starts_with(&format!("## {name}")) && index.contains(&format!("{name}.md")),
            "{name} has no page"
        );
        if code == Code::Internal {
            continue;
        }
        let folder = tempfile::tempdir().unwrap();
        let mut blocks = page
            .split("```")
            .skip(1)
            .step_by(2)
            .map(|block| block.split_once('\n').unwrap());
        let command = blocks.find_map(|(kind, text)| {
            if let Some((_, file)) = kind.split_once(',') {
                std::fs::write(folder.path().join(file), text).unwrap();
            }
            text.trim_end().strip_prefix("$ sigla ")
        });
        let arguments: Vec<&str> = command
            .unwrap()
            .split(' ')
            .chain(["--error-format", "json"])
            .collect();
        assert_eq!(
            support::sigla(folder.path(), &arguments, b"").json()[0]["code"],
            name
        );
    }
}
