/** A scheduler whose clock gains a millisecond at each look, and whose tasks run one at a time. */
export function steppedScheduler() {
  const tasks = new Set();
  let time = 0;
  return {
    tasks,
    now: () => time++,
    schedule(task) {
      const entry = { task };
      tasks.add(entry);
      return { unsubscribe: () => tasks.delete(entry) };
    },
    step() {
      const [entry] = tasks;
      tasks.delete(entry);
      entry.task();
    },
  };
}
