// Runs the X display on which WebKit's browser opens, and changes its GTK settings while it runs.
import { firstLine } from "../desktop";

/** It has room for a wide window at twice its size. */
const SCREEN = "2600x2400x24";

export class GtkDisplay {
  static programs = ["Xvfb", "xsettingsd", "xdotool", "import"];

  #settings = { zoom: 1, scheme: "light" };

  static async start(sandbox, settings) {
    const options = ["-displayfd", "1", "-screen", "0", SCREEN, "-nolisten", "tcp", "-noreset"];
    const number = await firstLine(sandbox.spawn(["Xvfb", ...options], { stdout: "pipe" }).stdout);
    return new GtkDisplay(sandbox, number, settings);
  }

  constructor(sandbox, number, settings) {
    this.sandbox = sandbox;
    this.env = { DISPLAY: `:${number}` };
    this.file = `${sandbox.tmp}/xsettings-${number}`;
    this.log = `${this.file}.log`;
    this.#write(settings);
    this.daemon = sandbox.spawn(["xsettingsd", "--config", this.file], { env: this.env, stderr: Bun.file(this.log) });
  }

  get isReady() {
    return this.sandbox.read(this.log).includes("Took ownership");
  }

  /** WebKit zooms the page by the fonts' resolution, and takes its colour scheme from the theme's name. */
  #write(changes) {
    const { zoom, scheme } = Object.assign(this.#settings, changes);
    const lines = [
      `Xft/DPI ${zoom * 96 * 1024}`,
      `Net/ThemeName "${scheme === "dark" ? "Adwaita-dark" : "Adwaita"}"`,
      'Gtk/FontName "Inter 10"',
      "Xft/Antialias 1",
      "Xft/Hinting 0",
      'Xft/RGBA "none"',
    ];
    this.sandbox.write(this.file, `${lines.join("\n")}\n`);
  }

  change(settings) {
    this.#write(settings);
    this.daemon.kill("SIGHUP");
  }

  /** Gives a PNG of a part of the screen. */
  async capture({ x, y, width, height }) {
    const file = `${this.file}.png`;
    const crop = ["-crop", `${width}x${height}+${x}+${y}`, "+repage", "-strip", "-quality", "10"];
    await this.sandbox.output(["import", "-silent", "-window", "root", ...crop, `PNG24:${file}`], { env: this.env });
    return Bun.file(file).bytes();
  }

  /** No window manager runs, so nothing else would give the window the keyboard's focus. */
  async focusBrowser() {
    const search = ["search", "--sync", "--onlyvisible", "--class", "MiniBrowser"];
    await this.sandbox.output(["xdotool", ...search, "windowfocus"], { env: this.env });
  }
}
