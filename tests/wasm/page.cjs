// Serves examples/browser on localhost, and uses it in headless Chromium as a visitor would.
// Usage: node page.cjs <chromium> <folder with index.html and pkg/> <screenshot.png>

const assert = require("node:assert/strict");
const { once } = require("node:events");
const { readFileSync } = require("node:fs");
const { createServer } = require("node:http");
const { chromium } = require("playwright-core");

const [executablePath, folder, screenshot] = process.argv.slice(2);

const TYPES = {
  "/index.html": "text/html",
  "/pkg/browser.js": "text/javascript",
  "/pkg/browser_bg.wasm": "application/wasm",
};

function serve({ url }, response) {
  if (!(url in TYPES)) return response.writeHead(404).end();
  response.writeHead(200, { "content-type": TYPES[url] }).end(readFileSync(folder + url));
}

// Moves the pointer to a point of the arm's plane. Returns the report, and the elbow of each pose drawn.
async function reach(page, x, y) {
  const { x: left, y: top, width } = await page.locator("svg").boundingBox();
  const before = await page.textContent("#report");
  await page.mouse.move(left + width * (0.5 + x / 4.4), top + width * (0.5 - y / 4.4));
  await page.waitForFunction((text) => document.querySelector("#report").textContent !== text, before);
  const lines = await page.$$eval("polyline", (all) => all.map((line) => line.getAttribute("points")));
  const elbows = lines.map((points) => points.split(" ")[1].split(",").map(Number));
  return { report: await page.textContent("#report"), elbows };
}

// Where the unit circles about the shoulder and about the hand cross.
function closedForm(x, y) {
  const offset = Math.sqrt(1 / (x * x + y * y) - 1 / 4);
  return [offset, -offset].map((side) => [x / 2 - side * y, y / 2 + side * x]);
}

async function setLimit(page, milliseconds) {
  await page.fill("#limit", String(milliseconds));
  await page.press("#limit", "Enter");
}

async function check(page) {
  await page.waitForSelector("#report:not(:has-text('Loading'))");

  await setLimit(page, 60_000);
  for (const [x, y] of [[-0.5, -1.75], [0.125, 0], [-1.5, 0], [0.75, 1]]) {
    const { report, elbows } = await reach(page, x, y);
    assert.match(report, /the search is complete. Any solution lies in the 2 boxes/);
    assert.equal(elbows.length, 2, report);
    for (const [a, b] of closedForm(x, y)) {
      assert(elbows.some(([c, d]) => Math.hypot(a - c, b - d) < 1e-9), report);
    }
  }
  await page.screenshot({ path: screenshot, fullPage: true });

  const tooFar = await reach(page, 2, 1);
  assert.match(tooFar.report, /no solution/);
  assert.deepEqual(tooFar.elbows, []);

  await setLimit(page, 20);
  assert.match((await reach(page, 0, 0)).report, /stopped by the time limit/);
}

async function main() {
  const server = createServer(serve).listen(0, "127.0.0.1").unref();
  await once(server, "listening");
  // Chromium's sandbox does not start for root.
  const chromiumSandbox = process.getuid() !== 0;
  const args = ["--disable-gpu", "--disable-quic"];
  const browser = await chromium.launch({ executablePath, chromiumSandbox, args });
  try {
    const page = await browser.newPage();
    page.on("pageerror", assert.ifError);
    await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);
    await check(page);
    console.log(`The page passes in Chromium ${browser.version()}. Its picture is ${screenshot}.`);
  } finally {
    await browser.close();
  }
}

main();
