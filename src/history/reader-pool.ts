import { availableParallelism } from "node:os";
import { type Findings, type Job, readSlice } from "./reader";

const BATCH_BYTES = 3_000_000;
const BATCHES_AHEAD = 4;
/** Fewer bytes than this are read before another thread would have started. */
const WORTH_A_THREAD = 48_000_000;
const MOST_WORKERS = 3;

export type Batch = [Job, Findings][];

/**
 * Reads files on every core. This thread reads too whenever no result is waiting, and at the end it takes
 * back what is still out. So it never waits, and a worker that dies costs only time.
 */
export function* readAll(next: () => Job | undefined, bytes: number): Generator<Batch> {
  Bun.unsafe.setJITPolicy(1);
  const count = bytes < WORTH_A_THREAD ? 0 : Math.min(availableParallelism() - 1, MOST_WORKERS);
  using cleanup = new DisposableStack();
  const workers = Array.from({ length: count }, () => cleanup.use(startWorker()));

  function nextBatch(): Job[] {
    const jobs: Job[] = [];
    for (let size = 0; size < BATCH_BYTES; ) {
      const job = next();
      if (!job) break;
      jobs.push(job);
      size += job.file.size;
    }
    return jobs;
  }

  for (;;) {
    for (const worker of workers) worker.fill(nextBatch);
    const ready = workers.flatMap((worker) => worker.receive() ?? []);
    if (ready.length > 0) {
      yield ready;
      continue;
    }
    let jobs = nextBatch();
    for (const worker of workers) {
      if (jobs.length > 0) break;
      jobs = worker.takeBack();
    }
    if (jobs.length === 0) return;
    yield jobs.map((job) => [job, readSlice(job)]);
  }
}

interface ReadingThread extends Disposable {
  /** Sends batches until the worker has `BATCHES_AHEAD` of them. */
  fill(nextBatch: () => Job[]): void;
  /** Returns a finished batch if one is waiting. */
  receive(): Batch | undefined;
  /** Withdraws the batch that was sent last. The worker's result for it is ignored. */
  takeBack(): Job[];
}

function startWorker(): ReadingThread {
  const { MessageChannel, receiveMessageOnPort, Worker } = process.getBuiltinModule("node:worker_threads");
  const { port1: port, port2 } = new MessageChannel();
  // In the compiled program the worker is an entry point of its own, under the project's root.
  const entry = Bun.main.startsWith("/$bunfs/") ? "./src/history/worker.ts" : `${import.meta.dir}/worker.ts`;
  const worker = new Worker(entry, { workerData: port2, transferList: [port2] }).on("error", () => {});
  worker.unref();
  const out = new Map<number, Job[]>();
  let sent = 0;
  return {
    fill(nextBatch): void {
      while (out.size < BATCHES_AHEAD) {
        const jobs = nextBatch();
        if (jobs.length === 0) return;
        sent += 1;
        out.set(sent, jobs);
        port.postMessage([sent, JSON.stringify(jobs)]);
      }
    },
    receive(): Batch | undefined {
      const [batch, text]: [number, string] = receiveMessageOnPort(port)?.message ?? [0, ""];
      const jobs = out.get(batch);
      out.delete(batch);
      return jobs && JSON.parse(text).map((findings: Findings, index: number) => [jobs[index], findings]);
    },
    takeBack(): Job[] {
      const [batch = 0, jobs = []] = [...out].at(-1) ?? [];
      out.delete(batch);
      return jobs;
    },
    [Symbol.dispose](): void {
      port.close();
      void worker.terminate();
    },
  };
}
