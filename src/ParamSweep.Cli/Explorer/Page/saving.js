import { byId, element, oneAtATime } from "./parts.js";

export function download(name, blob) {
  const link = element("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// Saves figures, one below another, as a PNG that is sharp enough to print.
export function savePicture(name, figures) {
  const pixelsPerPoint = 3;
  const border = 10 * pixelsPerPoint;
  const parts = figures.map((figure) => figure.copy(pixelsPerPoint));
  const height = parts.reduce((sum, part) => sum + part.height, 0);
  const sheet = element("canvas", { width: parts[0].width + 2 * border, height: height + 2 * border });
  const pen = sheet.getContext("2d");
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, sheet.width, sheet.height);
  let top = border;
  for (const part of parts) {
    pen.drawImage(part, border, top);
    top += part.height;
  }

  sheet.toBlob((blob) => download(name, blob));
}

// A command that is shown on the page, with the button that copies it.
export class CommandBox {
  constructor(textId, buttonId) {
    this.text = byId(textId);
    this.button = byId(buttonId);
    this.button.onclick = oneAtATime(async () => {
      await navigator.clipboard.writeText(this.text.textContent);
      this.button.textContent = "Copied";
    });
  }

  show(command) {
    this.text.textContent = this.text.title = command ?? "No command can change these values of this result.";
    this.button.disabled = !command;
    this.button.textContent = "Copy command";
  }
}
