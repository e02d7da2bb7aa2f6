export const byId = (id) => document.getElementById(id);

// Strings become text nodes, so no name from a user's file is ever read as HTML.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function swatch(background, className = "swatch") {
  const made = element("span", { className });
  made.style.background = background;
  return made;
}

export async function ask(question, pairs = []) {
  const response = await fetch(`api/${question}?${new URLSearchParams(pairs)}`);
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

// Runs a task for the newest call only, and one at a time, so a moving pointer never queues up work.
export function newest(task) {
  let waiting = null;
  let running = false;
  return async (...given) => {
    waiting = given;
    if (running) return;
    running = true;
    while (waiting) {
      const next = waiting;
      waiting = null;
      try {
        await task(...next);
        byId("problem").textContent = "";
      } catch (fault) {
        byId("problem").textContent = fault.message;
      }
    }

    running = false;
  };
}
