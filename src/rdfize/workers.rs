//! One thread reads, and hands batches to the others.

use super::{Result, SourceError};
use std::sync::OnceLock;

/// The work on one batch, done with a worker's own state.
pub type Task<'a, W> = Box<dyn FnOnce(&mut W) -> Result + Send + 'a>;

/// Queues a task. False once a task has failed.
pub type Queue<'s, 'a, W> = dyn FnMut(Task<'a, W>) -> bool + 's;

/// Runs `read` on this thread and its tasks on rayon's, with so few waiting that memory stays bounded.
pub fn distribute<'a, W: Send>(
    workers: &mut [W],
    read: impl FnOnce(&mut Queue<'_, 'a, W>) -> Result,
) -> Result {
    let (sender, receiver) = crossbeam_channel::bounded::<Task<'a, W>>(2 * workers.len());
    let failure = OnceLock::<SourceError>::new();

    let read = rayon::in_place_scope(|scope| {
        for worker in workers {
            let receiver = receiver.clone();
            let failure = &failure;
            scope.spawn(move |_| {
                if let Err(error) = receiver.iter().try_for_each(|task| task(worker)) {
                    failure.get_or_init(|| error);
                }
            });
        }

        drop(receiver);
        // Dropped when reading ends, which is what stops the workers.
        let sender = sender;
        read(&mut |task| failure.get().is_none() && sender.send(task).is_ok())
    });
    failure.into_inner().map_or(read, Err)
}
