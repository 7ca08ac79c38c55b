//! Downloads and checksums, for the reproduction's maps and the benchmarks' data.

use std::time::Duration;

/// A client for `url`. It takes the environment's proxy, except for this machine.
#[allow(
    deprecated,
    reason = "the successor needs a long C build, and the data is public and hashed"
)]
pub fn agent(url: &str) -> ureq::Agent {
    // This fails only if a provider is installed already.
    rustls::crypto::ring::default_provider().install_default().ok();
    let uri = url.parse::<ureq::http::Uri>().unwrap_or_default();
    let is_local = matches!(uri.host(), Some("localhost" | "127.0.0.1" | "[::1]"));
    let config = ureq::Agent::config_builder()
        .proxy(ureq::Proxy::try_from_env().filter(|_| !is_local))
        .timeout_connect(Some(Duration::from_secs(10)))
        .timeout_recv_response(Some(Duration::from_secs(60)))
        .timeout_global(Some(Duration::from_secs(1800)));
    config.build().into()
}

/// The SHA-256 of `bytes`, in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    let digest = ring::digest::digest(&ring::digest::SHA256, bytes);
    digest.as_ref().iter().map(|byte| format!("{byte:02x}")).collect()
}
