use std::collections::VecDeque;
use std::sync::{Mutex, mpsc};
use std::thread;

/// Does `work` on up to `jobs` threads, each with a state of its own, and gives the results to `take` in order.
///
/// No more than twice `jobs` tasks are begun and not yet taken, however slow one of them is.
pub fn map_in_order<T: Send, R: Send, S: Default, E>(
    tasks: impl Iterator<Item = T>,
    jobs: usize,
    work: impl Fn(&mut S, T) -> R + Sync,
    mut take: impl FnMut(R) -> Result<(), E>,
) -> Result<(), E> {
    let (hand_out, queue) = mpsc::channel::<(T, mpsc::Sender<R>)>();
    let queue = Mutex::new(queue);
    let next = || queue.lock().ok()?.recv().ok();
    let worker = || {
        let mut state = S::default();
        while let Some((task, reply)) = next() {
            // Nobody is waiting if `take` has failed.
            let _ = reply.send(work(&mut state, task));
        }
    };
    thread::scope(|scope| {
        // Moved here, so that any way out of this scope ends the workers.
        let hand_out = hand_out;
        let mut take_from = |reply: mpsc::Receiver<R>| take(reply.recv().expect("a worker panicked"));
        let mut awaited = VecDeque::new();
        for (index, task) in tasks.enumerate() {
            if index < jobs {
                scope.spawn(worker);
            }
            let (reply, result) = mpsc::channel();
            hand_out.send((task, reply)).expect("the queue outlives this scope");
            awaited.push_back(result);
            if awaited.len() >= jobs.saturating_mul(2) {
                awaited.pop_front().map_or(Ok(()), &mut take_from)?;
            }
        }
        awaited.into_iter().try_for_each(take_from)
    })
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::time::Duration;

    use super::*;

    #[test]
    fn results_keep_their_order_and_few_tasks_run_ahead() {
        let begun = Cell::new(0);
        let tasks = (0..40_u64).inspect(|_| begun.set(begun.get() + 1));
        let work = |(): &mut (), task| {
            thread::sleep(Duration::from_millis(task % 4));
            task
        };
        let mut taken = 0;
        let outcome = map_in_order(tasks, 3, work, |result| {
            assert_eq!(result, taken);
            assert!(begun.get() <= taken + 6);
            taken += 1;
            if taken == 30 { Err("full") } else { Ok(()) }
        });
        assert_eq!((outcome, taken), (Err("full"), 30));
    }
}
