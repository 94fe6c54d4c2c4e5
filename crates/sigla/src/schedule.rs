//! From files to units, and from units to groups that can be checked at the same time.

use std::collections::HashMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Source;

/// A module's name, and the indices of its implementation and its interface.
pub(crate) struct UnitFiles {
    pub name: String,
    pub sides: [Option<usize>; 2],
}

/// Pairs `x.ml` with `x.mli`. A file with any other extension is an implementation.
pub(crate) fn units(files: &[Source]) -> Vec<UnitFiles> {
    let mut units: Vec<UnitFiles> = Vec::new();
    let mut latest = HashMap::<String, usize>::new();
    for (index, file) in files.iter().enumerate() {
        let path = Path::new(file.name());
        let side = usize::from(path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mli")));
        let mut name = path.file_stem().map_or(String::new(), |stem| stem.to_string_lossy().into());
        name.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        let unit = latest.get(&name).copied().filter(|&unit| units[unit].sides[side].is_none()).unwrap_or(units.len());
        if unit == units.len() {
            latest.insert(name.clone(), unit);
            units.push(UnitFiles { name, sides: [None; 2] });
        }
        units[unit].sides[side] = Some(index);
    }
    units
}

/// A unit may depend on another if its text has that one's name as a word. Inference finds out whether it does.
pub(crate) fn groups(units: &[UnitFiles], files: &[Source]) -> Vec<Vec<usize>> {
    let index: HashMap<&[u8], usize> =
        units.iter().enumerate().rev().map(|(at, unit)| (unit.name.as_bytes(), at)).collect();
    let mentioned = |unit: &UnitFiles| {
        let texts = unit.sides.iter().flatten().map(|&file| files[file].text()).filter(|_| units.len() > 1);
        let words =
            texts.flat_map(|text| text.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_' && byte != b'\''));
        let others =
            words.filter(|word| word.first().is_some_and(u8::is_ascii_uppercase) && *word != unit.name.as_bytes());
        let mut found: Vec<usize> = others.filter_map(|word| index.get(word).copied()).collect();
        found.sort_unstable();
        found.dedup();
        found
    };
    sigla_resolve::independent_groups(&units.iter().map(mentioned).collect::<Vec<_>>())
}

/// Maps `work` over the jobs on all cores. The results are in the order of the jobs.
pub(crate) fn in_parallel<J: Sync, R: Send>(jobs: &[J], work: impl Fn(&J) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let claimed = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        claimed.map_while(|index| Some((index, work(jobs.get(index)?)))).collect::<Vec<_>>()
    };
    let threads =
        if jobs.len() > 1 { std::thread::available_parallelism().map_or(1, usize::from).min(jobs.len()) } else { 1 };
    let mut results = std::thread::scope(|scope| {
        let helpers: Vec<_> =
            (1..threads).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, worker).ok()).collect();
        let mut results = worker();
        results.extend(
            helpers
                .into_iter()
                .flat_map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))),
        );
        results
    });
    results.sort_by_key(|result| result.0);
    results.into_iter().map(|result| result.1).collect()
}
