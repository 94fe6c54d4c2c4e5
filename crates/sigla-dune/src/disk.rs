//! The files of a project, which an editor may know better than the disk does.

use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// No file that describes a build is anywhere near this long.
const LONGEST: u64 = 64 << 20;

/// The names directly in a folder.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Listing {
    /// Its files, links that lead nowhere too.
    pub files: Vec<String>,
    /// Its folders.
    pub folders: Vec<String>,
}

/// Where a project's own files come from. Installed libraries and `_build` are always on the disk.
pub trait Disk {
    /// A file's bytes.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// What a folder has, in any order.
    fn list(&self, folder: &Path) -> io::Result<Listing>;
}

/// The files as they are saved.
#[derive(Clone, Copy, Debug)]
pub struct RealDisk;

impl Disk for RealDisk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Opening a pipe would wait for ever.
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        if metadata.len() > LONGEST {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
        let file = std::fs::File::open(path)?;
        file.take(LONGEST).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn list(&self, folder: &Path) -> io::Result<Listing> {
        let mut listing = Listing::default();
        for entry in folder.read_dir()? {
            let entry = entry?;
            let Ok(name) = entry.file_name().into_string() else {
                continue;
            };
            let mut kind = entry.file_type()?;
            if kind.is_symlink()
                && let Ok(target) = entry.path().metadata()
            {
                kind = target.file_type();
                if kind.is_dir() && leads_back(folder, &entry.path()) {
                    continue;
                }
            }
            if kind.is_dir() {
                listing.folders.push(name);
            } else if kind.is_file() || kind.is_symlink() {
                listing.files.push(name);
            }
        }
        Ok(listing)
    }
}

/// Whether a link in `folder` leads to a folder that the path to it has passed, or to one around
/// such a folder.
fn leads_back(folder: &Path, link: &Path) -> bool {
    let Ok(target) = link.canonicalize() else {
        return true;
    };
    let mut passed = folder
        .ancestors()
        .filter_map(|each| each.canonicalize().ok());
    passed.any(|each| each.starts_with(&target))
}

/// The path without `.`, and without `..` where a name comes before it. Links are not followed.
pub fn normalise(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            _ => normal.push(part),
        }
    }
    normal
}

/// The way to `path` from the folder `base`. Both are absolute and [normal](normalise).
pub fn relative(path: &Path, base: &Path) -> PathBuf {
    let mut way = PathBuf::new();
    for around in base.ancestors() {
        if let Ok(rest) = path.strip_prefix(around) {
            way.extend(rest);
            if way.as_os_str().is_empty() {
                way.push(".");
            }
            return way;
        }
        way.push("..");
    }
    path.to_path_buf()
}

#[test]
fn paths_are_worked_out_without_the_disk() {
    assert_eq!(normalise(Path::new("/a/./b/../c")), Path::new("/a/c"));
    for (path, base, way) in [
        ("/a/b", "/a", "b"),
        ("/a/b", "/a/c/d", "../../b"),
        ("/a", "/a", "."),
    ] {
        assert_eq!(relative(Path::new(path), Path::new(base)), Path::new(way));
    }
}
