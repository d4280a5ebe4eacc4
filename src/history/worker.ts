import { workerData } from "node:worker_threads";
import { type Job, readSlice } from "./reader";

Bun.unsafe.setJITPolicy(1);

const port: MessagePort = workerData;

// As JSON, which crosses between threads faster than objects do.
port.onmessage = ({ data }: { data: [batch: number, jobs: string] }): void => {
  const jobs: Job[] = JSON.parse(data[1]);
  port.postMessage([data[0], JSON.stringify(jobs.map(readSlice))]);
};
