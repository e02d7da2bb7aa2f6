export const byId = (id) => document.getElementById(id);

// Strings become text nodes, so no name from a user's file is ever read as HTML.
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const option = (value, text = value) => element("option", { value }, text);

export const rounded = (number, digits) => Number(number.toPrecision(digits));

export async function ask(question, pairs = []) {
  let response;
  try {
    response = await fetch(`api/${question}?${new URLSearchParams(pairs)}`);
  } catch {
    throw new Error("The server does not answer. Start paramsweep explore again.");
  }

  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

// Each task's last failure, which stays on the page until that task succeeds.
const problems = new Map();

// Runs a task one at a time. Calls that come meanwhile lead to one more run, so a moving slider never queues up work.
export function oneAtATime(task) {
  let isWanted = false;
  let isRunning = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      try {
        await task();
        problems.delete(task);
      } catch (fault) {
        problems.set(task, fault.message);
      }

      byId("problem").textContent = [...new Set(problems.values())].join("\n");
    }

    isRunning = false;
  };
}
