use std::fs;
use std::io::{self, Write};

use flp_graph::{Graph, Vertex};
use flp_graph_io::ErrorKind::{Invalid, Io};
use flp_graph_io::{StagedFiles, generate, write_atomically, write_edges, write_map};

use crate::support::*;

fn new_text(out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"new")
}

#[test]
fn what_is_written_reads_back() {
    let (map, mut text) = (generate::rooms(40, 25, 1).unwrap(), Vec::new());
    write_map(&map, &mut text).unwrap();
    assert_eq!(parse("m.map", &text).unwrap().grid().unwrap().map(), &map);

    let graph = Graph::from_edges(3, [(Vertex::new(0), Vertex::new(2), 0.1 + 0.2)]).unwrap();
    text.clear();
    write_edges(&graph, &mut text).unwrap();
    let input = parse("e.csv", &text).unwrap();
    assert_eq!((size(&input), distance(&input, "0", "2")), ([2, 1, 1], 0.1 + 0.2));
}

#[test]
fn nothing_is_replaced_before_all_is_written() {
    let folder = tempfile::tempdir().unwrap();
    let (first, second) = (folder.path().join("a"), folder.path().join("b"));
    fs::write(&first, "old").unwrap();

    let mut files = StagedFiles::new();
    files.stage(&first, new_text).unwrap();
    assert_refused(
        files.stage(&second, |_| Err(io::Error::other("disk full"))),
        Io,
        &["disk full"],
    );
    assert_refused(files.stage(folder.path().join("no/c"), new_text), Io, &["no/c"]);
    assert_refused(files.stage(folder.path(), new_text), Io, &[]);
    assert_refused(files.stage(folder.path().join("./a"), new_text), Invalid, &["two outputs"]);
    drop(files);
    assert_eq!(fs::read_to_string(&first).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    write_atomically(&first, new_text).unwrap();
    assert_eq!(fs::read_to_string(&first).unwrap(), "new");
}

#[cfg(unix)]
#[test]
fn links_permissions_and_pipes_survive() {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    symlink("file", &link).unwrap();
    write_atomically(&link, |out| out.write_all(b"old")).unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    write_atomically(&link, new_text).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&file).unwrap(), "new");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);

    let (reader, writer) = io::pipe().unwrap();
    write_atomically(format!("/dev/fd/{}", writer.as_raw_fd()), new_text).unwrap();
    drop(writer);
    assert_eq!(io::read_to_string(reader).unwrap(), "new");
}
