import { readRecord } from "../../install/record";
import { type Check, check, failure, ok, warning } from "./check";
import { diagnosis, isMac } from "./diagnosis";

export const terminals: Check = {
  name: "Terminals",
  async run(context) {
    const name = "Terminals";
    const found = (await diagnosis(context))?.terminals;
    if (!found) return [{ name, ...warning("Not checked, since the daemon does not answer.", "Run `beckon start`.") }];
    if (found.length === 0)
      return [{ name, ...ok("No session runs in a terminal that Beckon knows, so none was tried.") }];
    return found.map(({ name, problem }) => ({
      name,
      ...(problem
        ? warning("A click cannot go all the way to its sessions.", problem)
        : ok("Its sessions can be reached.")),
    }));
  },
};

export const menuBar = check("Menu bar", async (context) => {
  if (!isMac(context)) return null;
  if (!readRecord(context.paths)?.app)
    return warning("The app is not installed.", "Run the installer again, and read what it says.");
  const known = await diagnosis(context);
  if (!known) return warning("Not checked, since the daemon does not answer.", "Run `beckon start`.");
  const { app } = known;
  if (!app) return failure("The app is not running.", "Run `beckon restart`.");
  if (app.panelProblem) {
    const fix = "Run `beckon restart` to try it again now. To keep to the menu, run `beckon config set panel false`.";
    return warning(`The panel failed, so the menu and the browser stand in for it. ${app.panelProblem}`, fix);
  }
  if (!app.pillHidden) return ok("The pill is showing.");
  const fix = "Cmd-drag other icons away from the notch, and allow Beckon in System Settings > Menu Bar.";
  return warning("The pill is hidden, unless a full-screen app is covering the bar.", fix);
});
