import { findPast } from "../history/past";
import { isFailure } from "../system/errors";
import { withHistory } from "./with-history";

/** The daemon knows history only as far as it has been indexed, so a session that it cannot find is looked for here. */
export async function withPastSession<Result>(
  query: string,
  use: (session: string) => Promise<Result>,
): Promise<Result> {
  try {
    return await use(query);
  } catch (error) {
    if (!isFailure(error, "not_found")) throw error;
    return use(await withHistory(async (history) => findPast((await history.text()).database, query).key));
  }
}
