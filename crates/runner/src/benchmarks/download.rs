//! Downloads over one connection, with patience for a busy server.

use std::io::ErrorKind;
use std::time::Duration;

use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::{Agent, Error, Timeout};

use crate::control::{Control, Event};
use crate::error::{Reach, Unavailable};

/// A dead network must show within seconds.
const PATIENCE: Duration = Duration::from_secs(4);
/// A server that sends nothing for so long has stalled.
const LONGEST_SILENCE: Duration = Duration::from_secs(8);
const LONGEST_DOWNLOAD: Duration = Duration::from_secs(60);
/// The pauses before the next tries, in seconds, unless the server asks for others.
const PAUSES: [f64; 5] = [0.25, 1.0, 2.0, 4.0, 8.0];
const LONGEST_PAUSE: f64 = 60.0;

pub struct Downloader {
    agent: Agent,
    /// Once a server has answered, a lost connection is a hiccup and no sign of being offline.
    was_online: bool,
}

enum Failure {
    Offline,
    /// Worth another try, perhaps after so many seconds.
    Passing(Option<f64>),
    Lasting,
}

impl Downloader {
    /// It takes the proxy from the environment, and trusts the system's certificates.
    pub fn new() -> Self {
        // `ring` needs only a C compiler. The call fails harmlessly once a provider is in place.
        #[allow(deprecated, reason = "post-quantum key exchange is no loss for public files checked by hash")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let system = rustls_native_certs::load_native_certs().certs;
        let roots = match system.is_empty() {
            // A bare container has none.
            true => RootCerts::WebPki,
            false => system.iter().map(|der| Certificate::from_der(der).to_owned()).into(),
        };
        let config = Agent::config_builder()
            .tls_config(TlsConfig::builder().root_certs(roots).build())
            .http_status_as_error(false)
            .timeout_resolve(Some(PATIENCE))
            .timeout_connect(Some(PATIENCE))
            .timeout_per_read(Some(LONGEST_SILENCE))
            .timeout_global(Some(LONGEST_DOWNLOAD));
        Self { agent: config.build().new_agent(), was_online: false }
    }

    /// The content at `url`, if `is_right`.
    pub fn get(
        &mut self,
        url: &str,
        is_right: impl Fn(&[u8]) -> bool,
        control: &Control,
    ) -> Result<Vec<u8>, Unavailable> {
        let (mut pauses, mut was_wrong) = (PAUSES.iter(), false);
        loop {
            let (cause, failure) = match self.try_once(url) {
                Ok(bytes) if is_right(&bytes) => return Ok(bytes),
                // Without a stated length, a file that is cut short shows only so. One more try tells.
                Ok(_) if std::mem::replace(&mut was_wrong, true) => {
                    ("it has the wrong SHA-256".into(), Failure::Lasting)
                }
                Ok(_) => ("it has the wrong SHA-256".into(), Failure::Passing(None)),
                Err(failure) => failure,
            };
            let is_first = pauses.len() == PAUSES.len();
            let pause = match (&failure, pauses.next()) {
                (Failure::Passing(asked), Some(&pause)) => asked.unwrap_or(pause).clamp(0.0, LONGEST_PAUSE),
                (Failure::Offline, Some(&pause)) if is_first => pause,
                _ => {
                    let mut cause = format!("the download from {url} failed: {cause}");
                    let reach = match failure {
                        Failure::Offline => Reach::Offline,
                        Failure::Passing(_) => Reach::Server,
                        Failure::Lasting => Reach::File,
                    };
                    if reach != Reach::File {
                        cause += "; a rerun goes on from that file";
                    }
                    return Err(Unavailable { cause, reach });
                }
            };
            control.report(Event::Step(format!("{cause}; trying again in {pause} s")));
            std::thread::sleep(Duration::from_secs_f64(pause));
        }
    }

    fn try_once(&mut self, url: &str) -> Result<Vec<u8>, (String, Failure)> {
        let mut reply = self.agent.get(url).call().map_err(|error| (describe(&error), self.judge(&error)))?;
        self.was_online = true;
        let (status, asked) = (reply.status(), reply.headers().get("retry-after"));
        let asked = asked.and_then(|value| value.to_str().ok()?.parse::<u32>().ok()).map(f64::from);
        // Even an error's body is read, which frees the connection for the next request.
        let body = reply.body_mut().with_config().limit(1 << 30).read_to_vec();
        match status.as_u16() {
            200 => body.map_err(|error| (describe(&error), Failure::Passing(None))),
            408 | 429 | 500.. => Err((format!("the server answered {status}"), Failure::Passing(asked))),
            _ => Err((format!("the server answered {status}"), Failure::Lasting)),
        }
    }

    fn judge(&self, error: &Error) -> Failure {
        let was_cut = |kind| {
            [ErrorKind::ConnectionReset, ErrorKind::UnexpectedEof, ErrorKind::BrokenPipe].contains(&kind)
        };
        match error {
            // A certificate that is refused.
            Error::Io(error) if error.kind() == ErrorKind::InvalidData => Failure::Lasting,
            Error::Io(error) if was_cut(error.kind()) => Failure::Passing(None),
            Error::Io(_)
            | Error::HostNotFound
            | Error::ConnectionFailed
            | Error::ConnectProxyFailed(_)
            | Error::Timeout(Timeout::Resolve | Timeout::Connect)
                if !self.was_online =>
            {
                Failure::Offline
            }
            Error::BadUri(_) | Error::Http(_) | Error::InvalidProxyUrl | Error::Tls(_) | Error::Rustls(_) => {
                Failure::Lasting
            }
            _ => Failure::Passing(None),
        }
    }
}

fn describe(error: &Error) -> String {
    match error {
        Error::Timeout(Timeout::PerRead) => {
            format!("the server sent nothing for {} s", LONGEST_SILENCE.as_secs())
        }
        _ => error.to_string(),
    }
}
