import type { LiveGraph } from 'cavityflow';
import { DirectedGraph } from 'graphology';
import Sigma from 'sigma';
import { extremityArrow, layerGradient, pathLine } from 'sigma/rendering';
import type { Place } from './first-places.js';
import type { Layout } from './layout.js';

interface Dot extends Place {
  size: number;
  color: string;
  label: string | undefined;
}

/** Opposite arcs share a line, with an arrow at each end. */
interface Line {
  head?: 'arrow';
  tail?: 'arrow';
}

/** Where a node is on the screen, in pixels from the container's corner. */
export interface Spot extends Place {
  readonly radius: number;
}

export type Ends = readonly [source: string, target: string];

export interface Pointer {
  /** Whether two quick clicks beside the nodes ask to zoom. */
  readonly zooms: boolean;
  /** `id` is the node at that place, if there is one. */
  click(place: Place, id: string | undefined): void;
  /** Undefined once the pointer has left. */
  move(place: Place | undefined): void;
  hover(id: string | undefined): void;
}

/** An edge is picked from this many pixels away, which is enough for a finger. */
const EDGE_REACH = 16;

/** A node without a label goes by its id. Past this many nodes, an id that is a mere number is not worth the room. */
const MOST_NUMBERED = 80;
const LONGEST_LABEL = 40;

// Sigma and graphology keep nodes in plain objects, where an id such as `__proto__` would go astray.
const keyOf = (id: string): string => `:${id}`;
const idOf = (key: string): string => key.slice(1);

type Renderer = Sigma<Dot, Line>;

/** The ratios are to the width of the line. The margin keeps the tip clear of the ring around a marked node. */
const ARROW = { lengthRatio: 16, widthRatio: 12, margin: 3 };

/** How far a place is from the line between two others, and what share of the way along it the nearest point lies. */
function approach({ x, y }: Place, start: Place, end: Place): { distance: number; along: number } {
  const [across, down] = [end.x - start.x, end.y - start.y];
  const share = ((x - start.x) * across + (y - start.y) * down) / (across ** 2 + down ** 2 || 1);
  const along = Math.min(Math.max(share, 0), 1);
  return { distance: Math.hypot(start.x + along * across - x, start.y + along * down - y), along };
}

/** Arrowheads add vertices to every edge, whether it shows one or not, so only a directed graph gets them. */
function createSigma(container: HTMLElement, hasArrows: boolean, edgeOpacity: () => number): Renderer {
  return new Sigma(new DirectedGraph<Dot, Line>(), container, {
    primitives: {
      edges: {
        paths: [pathLine()],
        extremities: hasArrows ? [extremityArrow(ARROW)] : [],
        layers: [layerGradient({ stops: [{ node: 'source' }, { node: 'target' }] })],
      },
    },
    styles: {
      nodes: {
        x: { attribute: 'x' },
        y: { attribute: 'y' },
        size: { attribute: 'size' },
        color: { attribute: 'color' },
        label: { attribute: 'label' },
        labelColor: '#c5cddf',
        labelSize: 12,
        labelBackgroundColor: 'rgba(10, 14, 26, 0.7)',
        labelBackgroundPadding: 2,
        labelFont: 'sans-serif',
        cursor: 'pointer',
      },
      edges: {
        head: { attribute: 'head' },
        tail: { attribute: 'tail' },
        size: 1.2,
        opacity: edgeOpacity,
      },
    },
    settings: {
      itemSizesReference: 'screen',
      minEdgeThickness: 1.2,
      nodePickingPadding: 4,
      stagePadding: 48,
      labelDensity: 0.7,
      enableCameraRotation: false,
      minCameraRatio: 0.01,
      maxCameraRatio: 3,
      allowInvalidContainer: true,
    },
  });
}

/** The network as sigma draws it. Each edge shades from the colour of one end to that of the other. */
export class Drawing {
  hasArrows = false;
  private dots = new DirectedGraph<Dot, Line>();
  private sigma: Renderer;
  /** Whether the last frame had any nodes in it. */
  private hasDrawn = false;
  /** What to do again if the renderer is replaced. */
  private readonly setUps: ((sigma: Renderer) => void)[] = [];
  private edgeOpacity = 1;
  private labelOf: (id: string) => string | undefined = () => undefined;
  private captioned: string | undefined;
  private knownSpots: Map<string, Spot> | undefined;

  constructor(private readonly container: HTMLElement) {
    this.sigma = createSigma(container, this.hasArrows, () => this.edgeOpacity);
    this.setUp((sigma) => sigma.on('beforeRender', () => (this.knownSpots = undefined)));
    this.afterRender(() => (this.hasDrawn = this.dots.order > 0));
    this.onContextLost(() => (this.hasDrawn = false));
  }

  get camera(): ReturnType<Sigma['getCamera']> {
    return this.sigma.getCamera();
  }

  get sight(): 'nothing drawn' | 'out of sight' | 'in sight' {
    if (!this.hasDrawn || this.dots.order === 0) return 'nothing drawn';
    return this.dots.someNode((_, dot) => this.isInSight(this.sigma.graphToViewport(dot)))
      ? 'in sight'
      : 'out of sight';
  }

  listen(pointer: Pointer): void {
    this.container.onpointerleave = () => pointer.move(undefined);
    this.container.onpointermove = ({ offsetX: x, offsetY: y, buttons }) =>
      pointer.move(buttons ? undefined : { x, y });
    this.setUp((sigma) => {
      sigma.on('clickNode', ({ node, event }) => pointer.click(event, idOf(node)));
      sigma.on('clickStage', ({ event }) => pointer.click(event, undefined));
      sigma.on('enterNode', ({ node }) => pointer.hover(idOf(node)));
      sigma.on('leaveNode', () => pointer.hover(undefined));
      // Two quick clicks on a node are two clicks, and no request to zoom.
      sigma.on('doubleClickNode', (click) => {
        click.preventSigmaDefault();
        pointer.click(click.event, idOf(click.node));
      });
      sigma.on('doubleClickStage', (click) => {
        if (pointer.zooms) return;
        click.preventSigmaDefault();
        pointer.click(click.event, undefined);
      });
    });
  }

  /** The browser may take WebGL away for a while. Sigma draws again when it is back. */
  onContextLost(listener: () => void): void {
    this.setUp((sigma) => sigma.on('webglContextLost', listener));
  }

  /**
   * The nearest edge within reach, and of opposite arcs the one whose arrowhead is nearer. Sigma's own picking gives
   * whichever edge was drawn last, and none close to a node.
   */
  edgeNear(spot: Place): Ends | undefined {
    const place = this.sigma.viewportToGraph(spot);
    const limit = this.sigma.viewportToGraph({ x: spot.x + EDGE_REACH, y: spot.y });
    let least = Math.hypot(limit.x - place.x, limit.y - place.y);
    let nearest: Ends | undefined;
    this.dots.forEachEdge((_, line, source, target, start, end) => {
      const { distance, along } = approach(place, start, end);
      if (distance >= least) return;
      least = distance;
      nearest = line.tail && along < 0.5 ? [idOf(target), idOf(source)] : [idOf(source), idOf(target)];
    });
    return nearest;
  }

  afterRender(listener: () => void): void {
    this.setUp((sigma) => sigma.on('afterRender', listener));
  }

  /** Starts afresh, because sigma goes over the whole graph for each edge that it sees removed. */
  rebuild(
    graph: LiveGraph,
    labels: ReadonlyMap<string, string>,
    layout: Layout,
    colorOf: (id: string) => string,
  ): void {
    if (graph.directed !== this.hasArrows) this.replaceRenderer(graph.directed);
    const room = Math.min(this.container.clientWidth, this.container.clientHeight);
    const radius = Math.min(0.6 + room / Math.sqrt(layout.nodeCount) / 12, 6);
    const meanDegree = Math.max(1, (2 * graph.edgeCount) / graph.nodeCount);
    this.edgeOpacity = Math.min(Math.max(13 / Math.sqrt(graph.edgeCount), 0.16), 0.6);
    const isWorthNaming = (id: string): boolean => graph.nodeCount <= MOST_NUMBERED || !/^\d+$/.test(id);
    this.labelOf = (id) => (labels.get(id) ?? (isWorthNaming(id) ? id : undefined))?.slice(0, LONGEST_LABEL);
    this.dots = new DirectedGraph();
    for (const id of graph.nodes()) {
      this.dots.addNode(keyOf(id), {
        ...layout.placeOf(id),
        size: radius * Math.min(0.5 + 0.7 * Math.sqrt(graph.degree(id) / meanDegree), 3),
        color: colorOf(id),
        label: id === this.captioned ? undefined : this.labelOf(id),
      });
    }
    for (const [source, target] of graph.edges()) this.addLine(keyOf(source), keyOf(target));
    this.sigma.setCustomBBox(layout.bounds()).setGraph(this.dots);
  }

  move(layout: Layout): void {
    this.sigma.setCustomBBox(layout.bounds());
    this.dots.updateEachNodeAttributes((key, dot) => Object.assign(dot, layout.placeOf(idOf(key))), {
      attributes: ['x', 'y'],
    });
  }

  recolor(colorOf: (id: string) => string): void {
    this.dots.updateEachNodeAttributes((key, dot) => Object.assign(dot, { color: colorOf(idOf(key)) }), {
      attributes: ['color'],
    });
  }

  /** Leaves out the label of the node that has a caption, from under which it would peek out. */
  makeWayForCaption(id: string | undefined): void {
    const before = this.captioned;
    this.captioned = id;
    for (const each of [before, id]) {
      if (each === undefined || !this.dots.hasNode(keyOf(each))) continue;
      this.dots.setNodeAttribute(keyOf(each), 'label', each === id ? undefined : this.labelOf(each));
    }
  }

  /** Every node's spot, kept until the next frame is drawn. */
  get spots(): ReadonlyMap<string, Spot> {
    return (this.knownSpots ??= new Map(this.dots.mapNodes((key) => [idOf(key), this.locate(idOf(key)) as Spot])));
  }

  locate(id: string): Spot | undefined {
    if (!this.dots.hasNode(keyOf(id))) return undefined;
    const dot = this.dots.getNodeAttributes(keyOf(id));
    return { ...this.sigma.graphToViewport(dot), radius: this.sigma.scaleSize(dot.size) };
  }

  /** Pans to a node that is out of sight. */
  reveal(id: string): void {
    const place = this.locate(id);
    if (place === undefined || this.isInSight(place)) return;
    void this.camera.animate(this.sigma.viewportToFramedGraph(place));
  }

  private isInSight({ x, y }: Place): boolean {
    const { width, height } = this.sigma.getDimensions();
    return x > 0 && x < width && y > 0 && y < height;
  }

  private setUp(step: (sigma: Renderer) => void): void {
    this.setUps.push(step);
    step(this.sigma);
  }

  private replaceRenderer(hasArrows: boolean): void {
    const { camera } = this;
    this.sigma.kill();
    this.hasArrows = hasArrows;
    this.sigma = createSigma(this.container, hasArrows, () => this.edgeOpacity);
    this.sigma.setCamera(camera);
    for (const step of this.setUps) step(this.sigma);
  }

  private addLine(source: string, target: string): void {
    const { dots } = this;
    if (!this.hasArrows) dots.addEdge(source, target);
    else if (dots.hasEdge(target, source)) dots.setEdgeAttribute(target, source, 'tail', 'arrow');
    else dots.addEdge(source, target, { head: 'arrow' });
  }
}
