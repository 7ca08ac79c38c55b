//! Downloads the data that `sources.csv` lists, converts it, checks it and keeps it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fs;
use std::io::{Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail, ensure};
use bzip2::read::MultiBzDecoder;
use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;
use flp_harness::{agent, sha256};
use serde::Deserialize;

use crate::convert::Conversion;

/// Far above any download, and any file in one.
const MAX_BYTES: u64 = 1 << 30;

pub(crate) struct Fetcher {
    sources: Vec<Source>,
    cache: PathBuf,
    mirror: Option<String>,
    /// By address. Several files come from one download, and a failed one is not tried again.
    downloads: RefCell<HashMap<String, Result<Vec<u8>, String>>>,
}

#[derive(Deserialize)]
struct Source {
    file: String,
    conversion: Conversion,
    /// After a `#` comes the name of a file in a tar archive.
    url: String,
    sha256: String,
}

impl Fetcher {
    pub(crate) fn new(cache: PathBuf, mirror: Option<String>) -> Result<Self> {
        let list = include_bytes!("../sources.csv").as_slice();
        let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(list);
        let sources = reader.deserialize().collect::<Result<_, _>>()?;
        Ok(Self { sources, cache, mirror, downloads: RefCell::default() })
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &str> {
        self.sources.iter().map(|source| source.file.as_str())
    }

    /// Where a copy of `file` with the right checksum is.
    pub(crate) fn path(&self, file: &str) -> Result<PathBuf> {
        let source = self.sources.iter().find(|source| source.file == file);
        let source = source.with_context(|| format!("sources.csv has no {file}"))?;
        let path = self.cache.join(file);
        if fs::read(&path).is_ok_and(|kept| source.check_saved(&kept).is_ok()) {
            return Ok(path);
        }
        let content = (self.content(source))
            .with_context(|| format!("cannot get {file} from {}", source.url))
            .inspect_err(|error| eprintln!("warning: {error:#}"))?;
        fs::create_dir_all(path.parent().unwrap_or(&self.cache))?;
        flp_graph_io::write_atomically(&path, |out| match file.ends_with(".gz") {
            true => {
                let mut encoder = GzEncoder::new(out, Compression::default());
                encoder.write_all(&content)?;
                encoder.try_finish()
            }
            false => out.write_all(&content),
        })?;
        Ok(path)
    }

    fn content(&self, source: &Source) -> Result<Vec<u8>> {
        let (url, member) = source.url.split_once('#').unwrap_or((&source.url, ""));
        let mut downloads = self.downloads.borrow_mut();
        let download = (downloads.entry(url.into()))
            .or_insert_with(|| self.download(url).map_err(|error| format!("{error:#}")));
        let download = unpacked(download.as_ref().map_err(|reason| anyhow!("{reason}"))?);
        let original = if member.is_empty() { read(download)? } else { extract(download, member)? };
        let content = source.conversion.apply(&original, &source.file)?;
        source.check(&content)?;
        Ok(content)
    }

    fn download(&self, url: &str) -> Result<Vec<u8>> {
        let url = match (&self.mirror, url.split_once("://")) {
            (Some(mirror), Some((_, rest))) => format!("{}/{rest}", mirror.trim_end_matches('/')),
            _ => url.to_owned(),
        };
        eprintln!("downloading {url}");
        let mut response = agent(&url).get(&url).call()?;
        let body = response.body_mut().with_config().limit(MAX_BYTES).read_to_vec();
        body.context("the download was cut off")
    }
}

impl Source {
    /// Copies of a text differ in their line ends and padding, so only its words count.
    fn check(&self, content: &[u8]) -> Result<()> {
        let words = content.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let found = match self.conversion {
            Conversion::Binary => sha256(content),
            _ => sha256(&words.collect::<Vec<_>>().join(&b' ')),
        };
        ensure!(found == self.sha256, "its checksum is {found}, not {}", self.sha256);
        Ok(())
    }

    fn check_saved(&self, saved: &[u8]) -> Result<()> {
        self.check(&read(unpacked(saved))?)
    }
}

fn unpacked(bytes: &[u8]) -> Box<dyn Read + '_> {
    match bytes {
        [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(bytes)),
        [b'B', b'Z', b'h', ..] => Box::new(MultiBzDecoder::new(bytes)),
        _ => Box::new(bytes),
    }
}

fn read(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES).read_to_end(&mut bytes).context("it cannot be unpacked")?;
    Ok(bytes)
}

/// The file of this name, in any folder of a tar archive.
fn extract(archive: impl Read, name: &str) -> Result<Vec<u8>> {
    for entry in tar::Archive::new(archive).entries()? {
        let entry = entry.context("it is not a tar archive")?;
        if entry.header().entry_type().is_file() && entry.path()?.ends_with(name) {
            return read(entry);
        }
    }
    bail!("the archive has no {name}")
}

#[cfg(test)]
mod tests {
    use std::io::{BufRead, BufReader};
    use std::net::TcpListener;
    use std::thread::{self, JoinHandle};

    use tempfile::TempDir;

    use super::*;

    const PROBLEM: &[u8] = b"1 1\r\n 5 30.\r\n 2 4.50\r\n";
    const COSTS: &str = "tiny/costs.csv.gz";
    const SITES: &str = "tiny/sites.csv";

    fn whole(body: &[u8]) -> Vec<u8> {
        [format!("200 OK\r\nContent-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
    }

    /// A fetcher of two files from `name`, whose mirror replies once and returns the request.
    fn served(name: &str, reply: Vec<u8>, cache: &TempDir) -> (Fetcher, JoinHandle<String>) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mirror = format!("http://{}/", listener.local_addr().unwrap());
        let server = thread::spawn(move || {
            let mut stream = listener.accept().unwrap().0;
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let request: String = lines.take_while(|line| !line.is_empty()).collect();
            stream.write_all(&[b"HTTP/1.1 ", &reply[..]].concat()).unwrap();
            request
        });
        let files = [(COSTS, "client,s1 c1,4.5"), (SITES, "id,opening_cost s1,30")];
        let sources = files.map(|(file, words)| Source {
            file: file.into(),
            conversion: Conversion::OrLibrary,
            url: format!("https://publisher.invalid/{name}"),
            sha256: sha256(words.as_bytes()),
        });
        let fetcher = Fetcher::new(cache.path().into(), Some(mirror)).unwrap();
        (Fetcher { sources: sources.into(), ..fetcher }, server)
    }

    #[test]
    fn one_download_is_unpacked_converted_and_kept() {
        let (mut archive, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
        header.set_size(PROBLEM.len() as u64);
        archive.append_data(&mut header, "set/p1", PROBLEM).unwrap();
        let archive = archive.into_inner().unwrap();
        let gzip = read(flate2::read::GzEncoder::new(PROBLEM, Compression::fast())).unwrap();
        let bzip = read(bzip2::read::BzEncoder::new(&archive[..], bzip2::Compression::fast()));
        for (name, body) in [("p", PROBLEM.into()), ("p.gz", gzip), ("p.tbz2#p1", bzip.unwrap())] {
            let cache = TempDir::new().unwrap();
            let (fetcher, server) = served(name, whole(&body), &cache);
            let costs = fs::read(fetcher.path(COSTS).unwrap()).unwrap();
            assert_eq!(read(MultiGzDecoder::new(&costs[..])).unwrap(), b"client,s1\nc1,4.5\n");
            assert!(server.join().unwrap().starts_with("GET /publisher.invalid/p"));

            // A damaged copy is made again, and a good one needs no server.
            fs::write(cache.path().join(SITES), "id").unwrap();
            assert_eq!(
                fs::read(fetcher.path(SITES).unwrap()).unwrap(),
                b"id,opening_cost\ns1,30\n"
            );
            fetcher.downloads.borrow_mut().clear();
            assert_eq!(fetcher.path(COSTS).unwrap(), cache.path().join(COSTS));
        }
    }

    #[test]
    fn a_bad_download_is_refused_and_leaves_nothing_behind() {
        for (name, reply, reason) in [
            ("p", whole(b"1 1 5 30 2 4.6"), "its checksum is"),
            ("p", whole(b"<html> moved"), "not a number"),
            ("p.gz", whole(&[0x1f, 0x8b, 8]), "cannot be unpacked"),
            ("p.tar#p1", whole(&[0; 1024]), "has no p1"),
            ("p", b"200 OK\r\nContent-Length: 9\r\n\r\n1 1".into(), "cut off"),
            ("p", b"404 Not Found\r\nContent-Length: 0\r\n\r\n".into(), "404"),
        ] {
            let cache = TempDir::new().unwrap();
            let message = format!("{:#}", served(name, reply, &cache).0.path(COSTS).unwrap_err());
            assert!(message.contains(reason) && message.contains(COSTS), "{message}");
            assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 0);
        }
    }

    #[test]
    fn the_checksums_are_those_of_the_measured_data() {
        let Some(data) = std::env::var_os("FLP_DATA").map(PathBuf::from) else {
            return println!("skipped: FLP_DATA is not set");
        };
        for source in Fetcher::new(data.clone(), None).unwrap().sources {
            let saved = fs::read(data.join(&source.file)).unwrap();
            assert!(source.check_saved(&saved).is_ok(), "{}", source.file);
        }
    }
}
