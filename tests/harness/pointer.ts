// Clicks with a virtual mouse on a headless sway.
import { connect } from "node:net";
import { join } from "node:path";
import { until } from "./wait";

const MANAGER = Buffer.from("zwlr_virtual_pointer_manager_v1\0");
const [DISPLAY, REGISTRY, MANAGER_ID, POINTER] = [1, 2, 3, 4];

const words = (...numbers) => Buffer.from(new Uint32Array(numbers).buffer);

function request(object, opcode, ...parts) {
  const body = Buffer.concat(parts);
  return Buffer.concat([words(object, ((8 + body.length) << 16) | opcode), body]);
}

/**
 * Gives a headless sway a mouse, without which its cursor commands reach no client. These are Wayland's requests to
 * list the compositor's interfaces, to bind the one for virtual pointers, and to make a pointer.
 */
export async function plugInMouse({ sandbox }) {
  const socket = connect(join(sandbox.env.XDG_RUNTIME_DIR, sandbox.env.WAYLAND_DISPLAY));
  sandbox.defer(() => void socket.destroy());
  const chunks = [];
  socket.on("data", (chunk) => chunks.push(chunk));
  socket.write(request(DISPLAY, 1, words(REGISTRY)));
  const listed = await until("sway's interfaces", () => {
    const all = Buffer.concat(chunks);
    return all.includes(MANAGER) && all;
  });
  const name = listed.readUInt32LE(listed.indexOf(MANAGER) - 8);
  socket.write(request(REGISTRY, 0, words(name, MANAGER.length), MANAGER, words(1, MANAGER_ID)));
  socket.write(request(MANAGER_ID, 0, words(0, POINTER)));
}

export async function leftClick(sway, x, y) {
  // sway tells a client of the pointer only when it moves.
  const steps = [`set ${x + 1} ${y}`, `set ${x} ${y}`, "press button1", "release button1"];
  await sway.msg(steps.map((step) => `seat seat0 cursor ${step}`).join("; "));
}
