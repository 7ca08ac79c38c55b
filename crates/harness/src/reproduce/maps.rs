//! Finds the paper's maps on disk, or downloads them.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use flp_harness::{agent, sha256};
use serde::Deserialize;

/// The hog2 repository at the commit that the checksums were taken from.
pub(super) const HOG2: &str =
    "https://raw.githubusercontent.com/nathansttt/hog2/70842df4bb970ebba86c2c252c7fe7f7212fe909";

/// Far above the largest map, which has 512 × 512 cells.
const MAX_BYTES: u64 = 16 << 20;

/// The places where a map may be.
pub(super) struct MapSources {
    /// Searched in order, before the cache.
    pub(super) folders: Vec<PathBuf>,
    pub(super) cache: PathBuf,
    /// The address that a map's path is appended to, or the reason why nothing is downloaded.
    pub(super) mirror: Result<String, String>,
}

#[derive(Deserialize)]
pub(super) struct MapFile {
    /// Inside the hog2 repository.
    path: String,
    sha256: String,
}

impl MapSources {
    /// The bytes of `map`, with the right checksum. A download is saved in the cache.
    pub(super) fn fetch(&mut self, map: &MapFile) -> Result<Vec<u8>> {
        let file_name = format!("{}.map", map.name());
        for folder in self.folders.iter().chain([&self.cache]) {
            let places = [&file_name, &format!("movingai/{file_name}"), &map.path];
            for path in places.map(|place| folder.join(place)).iter().filter(|path| path.exists()) {
                match fs::read(path).map_err(Into::into).and_then(|bytes| map.verify(bytes)) {
                    Ok(bytes) => return Ok(bytes),
                    Err(error) => eprintln!("warning: passing over {}: {error}", path.display()),
                }
            }
        }
        let bytes = self.download(map).context("no good copy on disk")?;
        fs::create_dir_all(&self.cache)
            .with_context(|| format!("cannot create {}", self.cache.display()))?;
        flp_graph_io::write_atomically(self.cache.join(file_name), |out| out.write_all(&bytes))?;
        Ok(bytes)
    }

    fn download(&mut self, map: &MapFile) -> Result<Vec<u8>> {
        let mirror = self.mirror.as_ref().map_err(|reason| anyhow!("{reason}"))?;
        let url = format!("{}/{}", mirror.trim_end_matches('/'), map.path);
        eprintln!("downloading {url}");
        let mut response = match agent(&url).get(&url).call() {
            Ok(response) => response,
            Err(ureq::Error::StatusCode(status)) => anyhow::bail!("the server answered {status}"),
            Err(error) => {
                // Asking again would cost a time-out for every map.
                let reason = format!("the server could not be reached ({error})");
                self.mirror = Err(reason.clone());
                anyhow::bail!(reason);
            }
        };
        let body = response.body_mut().with_config().limit(MAX_BYTES).read_to_vec();
        map.verify(body.context("the download was cut off")?).context("the download is not the map")
    }
}

impl MapFile {
    /// The maps of the paper's Table 1, in its order.
    pub(super) fn all() -> Result<Vec<Self>> {
        let list = include_bytes!("../../data/maps.csv").as_slice();
        let mut reader = csv::ReaderBuilder::new().comment(Some(b'#')).from_reader(list);
        Ok(reader.deserialize().collect::<Result<_, _>>()?)
    }

    pub(super) fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default().trim_end_matches(".map")
    }

    fn verify(&self, bytes: Vec<u8>) -> Result<Vec<u8>> {
        let found = sha256(&bytes);
        ensure!(found == self.sha256, "its SHA-256 is {found}, not {}", self.sha256);
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::net::TcpListener;
    use std::thread::{self, JoinHandle};

    use tempfile::TempDir;

    use super::*;

    const WHOLE: &str = "200 OK\r\nContent-Length: 3\r\n\r\nabc";

    /// A file that holds `abc`, whose digest is the example in FIPS 180.
    fn map() -> MapFile {
        let sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad".into();
        MapFile { path: "maps/dao/tiny.map".into(), sha256 }
    }

    /// Sources whose mirror gives these replies in turn. Its thread returns the requests.
    fn served(
        scheme: &str,
        replies: Vec<&'static str>,
    ) -> (MapSources, TempDir, JoinHandle<Vec<Vec<u8>>>) {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mirror = Ok(format!("{scheme}://{}/pinned/", listener.local_addr().unwrap()));
        let server = thread::spawn(move || {
            let answer = |reply| {
                let (mut stream, mut request) = (listener.accept().unwrap().0, vec![0; 8192]);
                let length = stream.read(&mut request).unwrap();
                stream.write_all(format!("HTTP/1.1 {reply}").as_bytes()).unwrap();
                request[..length].to_vec()
            };
            replies.into_iter().map(answer).collect()
        });
        let folder = TempDir::new().unwrap();
        let (folders, cache) = (vec![folder.path().into()], folder.path().join("cache"));
        (MapSources { folders, cache, mirror }, folder, server)
    }

    fn failure(sources: &mut MapSources) -> String {
        format!("{:#}", sources.fetch(&map()).unwrap_err())
    }

    #[test]
    fn a_download_replaces_a_damaged_copy_and_is_cached() {
        let (mut sources, _folder, server) = served("http", vec![WHOLE]);
        fs::create_dir(&sources.cache).unwrap();
        fs::write(sources.cache.join("tiny.map"), "ab").unwrap();
        assert_eq!(sources.fetch(&map()).unwrap(), b"abc");
        assert!(server.join().unwrap()[0].starts_with(b"GET /pinned/maps/dao/tiny.map "));
        sources.mirror = Err("offline".into());
        assert_eq!(sources.fetch(&map()).unwrap(), b"abc");
    }

    #[test]
    fn a_bad_download_is_refused_and_leaves_nothing_behind() {
        for (reply, reason) in [
            ("200 OK\r\nContent-Length: 3\r\n\r\nab", "cut off"),
            ("200 OK\r\nContent-Length: 3\r\n\r\nabd", "SHA-256"),
            ("200 OK\r\nConnection: close\r\n\r\nab", "SHA-256"),
            ("404 Not Found\r\nContent-Length: 0\r\n\r\n", "404"),
        ] {
            let (mut sources, _folder, _server) = served("http", vec![reply, WHOLE]);
            let message = failure(&mut sources);
            assert!(message.contains(reason), "{message}");
            assert!(!sources.cache.exists());
            assert_eq!(sources.fetch(&map()).unwrap(), b"abc");
        }
    }

    #[test]
    fn https_starts_a_handshake_and_a_failed_server_is_not_asked_again() {
        const TLS_HANDSHAKE: u8 = 22;
        let (mut sources, _folder, server) = served("https", vec![WHOLE]);
        assert!(failure(&mut sources).contains("could not be reached"));
        assert_eq!(server.join().unwrap()[0][0], TLS_HANDSHAKE);
        assert!(sources.mirror.is_err());
    }

    #[test]
    fn each_layout_of_a_data_folder_is_searched() {
        for place in ["tiny.map", "movingai/tiny.map", "maps/dao/tiny.map"] {
            let (mut sources, folder, _server) = served("http", vec![]);
            sources.mirror = Err("offline".into());
            assert_eq!(failure(&mut sources), "no good copy on disk: offline");
            let path = folder.path().join(place);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, "abc").unwrap();
            assert_eq!(sources.fetch(&map()).unwrap(), b"abc");
        }
    }
}
