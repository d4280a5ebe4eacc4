// The entry point of the threads that reader-pool.ts starts.
import { workerData } from "node:worker_threads";
import { type Job, readSlice } from "./reader";

Bun.unsafe.setJITPolicy(1);

const port: MessagePort = workerData;

// Batches cross between threads as JSON, which is faster than objects.
port.onmessage = ({ data: [batch, text] }: { data: [batch: number, jobs: string] }): void => {
  const jobs: Job[] = JSON.parse(text);
  port.postMessage([batch, JSON.stringify(jobs.map(readSlice))]);
};
