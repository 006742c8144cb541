/** The element of index.html with this id. */
export function element<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

/** Strings among the children become text nodes, so that a name from a file can never turn into markup. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

/** Sets an element's text if that has changed. Screen readers announce a live region whenever it is written. */
export function write(id: string, text: string): void {
  if (element(id).textContent !== text) element(id).textContent = text;
}

/** A patch of colour. */
export function patch(className: string, background: string): HTMLElement {
  const created = create('i', { className });
  created.style.background = background;
  return created;
}

/** Gives a blank canvas at the screen's resolution, to be drawn on in CSS pixels. */
export function wipe(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  // Setting the size is what clears it.
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext('2d') as CanvasRenderingContext2D;
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

/** Shows a message over the network until it is dismissed or replaced. */
export function notify(text: string, kind: 'note' | 'error' = 'note'): void {
  element('notice-text').textContent = text;
  element('notice').dataset.kind = kind;
  element('notice').hidden = text === '';
}

export function complain(error: unknown): void {
  notify(error instanceof Error ? error.message : String(error), 'error');
}

/** The library refuses bad input whole, so all that is left to do about it is to say so. */
export function attempt(action: () => void): void {
  try {
    action();
  } catch (error) {
    complain(error);
  }
}
