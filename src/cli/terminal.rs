//! Logs and progress on standard error, and tables on standard output.

use super::Result;
use super::stdout::stdout;
use crate::display::{printable, write_aligned};
use indicatif::{HumanBytes, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};
use std::fmt;
use std::io::{self, Write};
use std::time::Duration;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::FmtContext;
use tracing_subscriber::fmt::format::{FormatEvent, FormatFields, Writer};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;

const SPINNER_TICK: Duration = Duration::from_millis(120);

pub struct Terminal {
    progress: ProgressBar,
}

impl Terminal {
    /// Progress is drawn only on a terminal.
    pub fn start(quiet: bool) -> Self {
        let progress = progress_bar(quiet);
        start_logging(quiet, progress.clone());
        Self { progress }
    }

    pub fn progress(&self) -> ProgressBar {
        if !self.progress.is_hidden() {
            self.progress.enable_steady_tick(SPINNER_TICK);
        }
        self.progress.clone()
    }
}

fn progress_bar(quiet: bool) -> ProgressBar {
    let amount = |state: &ProgressState, out: &mut dyn fmt::Write| {
        if let Some(length) = state.len() {
            // Nothing can be done about a bar that does not draw.
            let _ = write!(out, "{} of {}", HumanBytes(state.pos()), HumanBytes(length));
        }
    };
    let style = ProgressStyle::with_template("{spinner} {msg} {amount}")
        .expect("the template is valid")
        .with_key("amount", amount);

    let target = if quiet {
        ProgressDrawTarget::hidden()
    } else {
        ProgressDrawTarget::stderr()
    };
    ProgressBar::with_draw_target(None, target).with_style(style)
}

fn start_logging(quiet: bool, progress: ProgressBar) {
    let lines = tracing_subscriber::fmt::layer()
        .event_format(Plain)
        .with_writer(move || AboveProgress(progress.clone()));
    let level = if quiet { Level::ERROR } else { Level::INFO };

    tracing_subscriber::registry()
        .with(lines.log_internal_errors(false))
        .with(Targets::new().with_target("bioquad", level))
        .init();
}

/// Standard error, with the progress bar taken away while a line is written.
struct AboveProgress(ProgressBar);

impl Write for AboveProgress {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let write = || io::stderr().write_all(bytes).map(|()| bytes.len());
        if self.0.message().is_empty() {
            write()
        } else {
            self.0.suspend(write)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A log line with no time or target.
struct Plain;

impl<S: Subscriber + for<'a> LookupSpan<'a>, N: for<'a> FormatFields<'a> + 'static>
    FormatEvent<S, N> for Plain
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut writer: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let mut message = String::new();
        context.format_fields(Writer::new(&mut message), event)?;

        let kind = match *event.metadata().level() {
            Level::ERROR => "error: ",
            Level::WARN => "warning: ",
            _ => "",
        };
        writeln!(writer, "{kind}{}", printable(&message))
    }
}

pub fn print_table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Result {
    let header: Vec<_> = header.iter().map(|name| (*name).to_owned()).collect();
    write_aligned(&header, &Vec::from_iter(rows), &mut stdout())?;
    Ok(())
}

pub fn print_json(value: &impl serde::Serialize) -> Result {
    let mut out = stdout();
    serde_json::to_writer_pretty(&mut out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}
