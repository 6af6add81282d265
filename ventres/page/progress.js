// The box that shows what ventres is doing while the browser waits for the next page or a download.
const busy = document.getElementById("busy");
let awaited = null; // The ticket of the request that the browser waits for.

function sayInBox(words, seconds) {
  const isWorking = seconds !== undefined;
  const [bar, status, waited, button] = busy.children;
  busy.hidden = false;
  bar.hidden = waited.hidden = !isWorking;
  if (status.textContent !== words) status.textContent = words;
  waited.textContent = isWorking ? `${Math.floor(seconds)} s` : "";
  button.textContent = isWorking ? "Cancel" : "Close";
}

function closeBox() {
  awaited = null;
  busy.hidden = true;
}

async function followTicket(ticket) {
  const start = performance.now();
  while (awaited === ticket) {
    await new Promise((wake) => setTimeout(wake, 400));
    if (awaited !== ticket) return;
    const answer = await fetch(busy.dataset.progress + ticket).then((reply) => reply.json()).catch(() => null);
    if (awaited !== ticket) return;
    if (!answer || answer.stage === "") closeBox();
    else sayInBox(`${answer.stage ?? "Working"}…`, (performance.now() - start) / 1000);
  }
}

// ventres keeps corrections under this name. If the browser stores nothing, all its tabs share one.
function browserName() {
  try {
    return (localStorage.browser ??= crypto.randomUUID());
  } catch {
    return "unnamed";
  }
}

function withTicket(address) {
  const url = new URL(address);
  closeBox();
  url.searchParams.set("ticket", (awaited = crypto.randomUUID()));
  url.searchParams.set("browser", browserName());
  followTicket(awaited);
  return url.href;
}

function showProgress() {
  addEventListener("submit", ({ target }) => {
    if (target.method === "post" && target.id !== "quit") target.action = withTicket(target.action);
    else closeBox();
  });
  addEventListener("click", ({ target }) => {
    const link = target.closest?.('a[href*="/run/"]');
    if (link) link.href = withTicket(link.href);
  });
  // ventres stops any work whose connection has closed.
  busy.querySelector("button").addEventListener("click", () => {
    if (awaited) window.stop();
    closeBox();
    for (const input of document.querySelectorAll("[type=file]")) input.value = "";
  });
  addEventListener("pageshow", ({ persisted }) => persisted && closeBox());
  const onward = document.getElementById("onward");
  if (onward) addEventListener("load", () => location.replace(withTicket(onward.href)));
}

if (busy) showProgress();
