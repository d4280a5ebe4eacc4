// The part of the harness that runs in the page. It is sent there as text, so it can use nothing outside itself.

export function installFinder() {
  const { queryAllByRole } = window.TestingLibraryDom;
  const textOf = (element) => element.textContent.replace(/\s+/g, " ").trim();
  const revive = (pattern) => (pattern?.source ? new RegExp(pattern.source, pattern.flags) : pattern);

  function hasText(element, pattern) {
    return typeof pattern === "string" ? textOf(element).includes(pattern) : revive(pattern).test(textOf(element));
  }

  function isFolded(element) {
    const details = element.parentElement?.closest("details:not([open])");
    return details && (!details.querySelector("summary")?.contains(element) || isFolded(details));
  }

  function isShown(element) {
    const { display, visibility } = getComputedStyle(element);
    if (display === "contents") return [...element.children].some(isShown);
    return visibility === "visible" && element.getClientRects().length > 0 && !isFolded(element);
  }

  function innermostWithText(root, text) {
    const holders = [...root.querySelectorAll("*")].filter((element) => hasText(element, text));
    const innermost = holders.filter((element, index) => !element.contains(holders[index + 1] ?? null));
    return innermost.length === 0 && hasText(root, text) ? [root] : innermost;
  }

  function search(root, { role, name, states, text, css }) {
    if (css) return [...root.querySelectorAll(css)];
    if (text) return innermostWithText(root, text);
    return queryAllByRole(root, role, { ...states, name: revive(name) }).filter((found) => !found.closest("[inert]"));
  }

  function narrow(elements, step) {
    if ("index" in step) return elements.at(step.index) ? [elements.at(step.index)] : [];
    if (step.having) return elements.filter((element) => hasText(element, step.having));
    return [...new Set(elements.flatMap((root) => search(root, step)))].filter(isShown);
  }

  /** Gives the middle of what the window shows of an element. A link that wraps is aimed at by its first line. */
  function centreOf(element) {
    const { left, top, right, bottom } = element.getClientRects()[0] ?? element.getBoundingClientRect();
    const x = (Math.max(left, 0) + Math.min(right, innerWidth)) / 2;
    const y = (Math.max(top, 0) + Math.min(bottom, innerHeight)) / 2;
    return { x, y };
  }

  function obstacleTo(element) {
    const { x, y } = centreOf(element);
    const hit = document.elementFromPoint(x, y);
    if (!hit) return "it is outside the window";
    if (element.contains(hit) || hit.closest("label")?.control === element) return null;
    return `it is covered by ${hit.cloneNode().outerHTML}`;
  }

  // biome-ignore lint/performance/useDomNodeTextContent: a test wants only the text that a person sees
  const shownText = (element) => (element.innerText ?? element.textContent).trim();
  const isEnabled = (element) => !element.closest(":disabled, [aria-disabled=true]");
  const nextFrame = () => new Promise(requestAnimationFrame);

  /** Gives the point at which a finger would reach the element, or the obstacle that is in the way for now. */
  async function aim(element) {
    if (obstacleTo(element)) element.scrollIntoView({ block: "center", inline: "nearest", behavior: "instant" });
    await nextFrame();
    const before = centreOf(element);
    await nextFrame();
    const point = centreOf(element);
    if (point.x !== before.x || point.y !== before.y) return { obstacle: "it is moving" };
    const obstacle = obstacleTo(element);
    return obstacle ? { obstacle } : { point };
  }

  /** Says whether all of an element is in the window, uncut by its scrollers, and its centre is uncovered. */
  function isInView(element) {
    return new Promise((resolve) => {
      const observer = new IntersectionObserver(([{ intersectionRatio }]) => {
        observer.disconnect();
        resolve(intersectionRatio > 0.98 && !obstacleTo(element));
      });
      observer.observe(element);
    });
  }

  const findAll = (steps) => steps.reduce(narrow, [document.documentElement]);
  window.finder = { findAll, aim, isEnabled, isInView, shownText };
}
