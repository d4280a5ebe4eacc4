// To add a kind of channel:
// 1. Write a `ChannelDriver` (../driver.ts) in a file here. ntfy.ts is a short example, and telegram.ts takes replies.
// 2. Add it to `DRIVERS`. `beckon channels add NAME` then finds it by its `name`.
// 3. Name it in the help (cli/catalog/connections.ts) and in docs/channels.md. A new option goes in that help too, in
//    `ChannelOptions` and in the schema in api/routes/channels.ts.
// 4. Give it a stand-in service in tests/channels/services.ts.
import type { ChannelDriver } from "../driver";
import { command } from "./command";
import { ntfy } from "./ntfy";
import { push } from "./push";
import { telegram } from "./telegram";
import { webhook } from "./webhook";

export const DRIVERS: ChannelDriver[] = [push, ntfy, telegram, webhook, command];
