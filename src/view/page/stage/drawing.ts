import type { LiveGraph } from 'cavityflow';
import { UndirectedGraph } from 'graphology';
import Sigma from 'sigma';
import { layerGradient, pathLine } from 'sigma/rendering';
import type { Place } from './first-places.js';
import type { Layout } from './layout.js';

interface Dot extends Place {
  size: number;
  color: string;
  label: string | undefined;
}

/** Where a node is on the screen, in pixels from the container's corner. */
export interface Spot extends Place {
  readonly radius: number;
}

export interface Pointer {
  clickNode(id: string): void;
  clickEdge(source: string, target: string): void;
  clickNothing(): void;
  hover(id: string | undefined): void;
}

/** Up to this many nodes, there is room to name those that have no label by their ids. */
const MOST_NAMED = 80;

// Sigma and graphology keep nodes in plain objects, where an id such as `__proto__` would go astray.
const keyOf = (id: string): string => `:${id}`;
const idOf = (key: string): string => key.slice(1);

/** The network as sigma draws it. Each edge shades from the colour of one end to that of the other. */
export class Drawing {
  private dots = new UndirectedGraph<Dot>();
  private readonly sigma;
  private edgeOpacity = 1;
  private knownSpots: Map<string, Spot> | undefined;

  constructor(private readonly container: HTMLElement) {
    this.sigma = new Sigma(this.dots, container, {
      primitives: {
        edges: { paths: [pathLine()], layers: [layerGradient({ stops: [{ node: 'source' }, { node: 'target' }] })] },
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
          size: { whenState: 'isHovered', then: 3.5, else: 1.2 },
          opacity: { whenState: 'isHovered', then: 1, else: () => this.edgeOpacity },
          cursor: 'pointer',
        },
      },
      settings: {
        itemSizesReference: 'screen',
        minEdgeThickness: 1.2,
        nodePickingPadding: 4,
        edgePickingPadding: 6,
        stagePadding: 48,
        labelDensity: 0.7,
        enableCameraRotation: false,
        minCameraRatio: 0.01,
        maxCameraRatio: 3,
        allowInvalidContainer: true,
      },
    });
    this.sigma.on('beforeRender', () => (this.knownSpots = undefined));
  }

  get camera(): ReturnType<Sigma['getCamera']> {
    return this.sigma.getCamera();
  }

  /** Edges answer to the pointer only on request, since that draws them all a second time. */
  set picksEdges(picks: boolean) {
    this.sigma.setSetting('enableEdgeEvents', picks);
  }

  listen(pointer: Pointer): void {
    const { sigma } = this;
    sigma.on('clickNode', ({ node }) => pointer.clickNode(idOf(node)));
    sigma.on('clickEdge', ({ edge }) => pointer.clickEdge(idOf(this.dots.source(edge)), idOf(this.dots.target(edge))));
    sigma.on('clickStage', () => pointer.clickNothing());
    sigma.on('enterNode', ({ node }) => pointer.hover(idOf(node)));
    sigma.on('leaveNode', () => pointer.hover(undefined));
    // Two quick clicks on a node are two clicks, and no request to zoom.
    sigma.on('doubleClickNode', (event) => {
      event.preventSigmaDefault();
      pointer.clickNode(idOf(event.node));
    });
  }

  afterRender(listener: () => void): void {
    this.sigma.on('afterRender', listener);
  }

  /** Starts afresh, because sigma goes over the whole graph for each edge that it sees removed. */
  rebuild(
    graph: LiveGraph,
    labels: ReadonlyMap<string, string>,
    layout: Layout,
    colorOf: (id: string) => string,
  ): void {
    const room = Math.min(this.container.clientWidth, this.container.clientHeight);
    const radius = Math.min(0.6 + room / Math.sqrt(layout.nodeCount) / 12, 6);
    const meanDegree = Math.max(1, (2 * graph.edgeCount) / graph.nodeCount);
    this.edgeOpacity = Math.min(Math.max(13 / Math.sqrt(graph.edgeCount), 0.16), 0.6);
    this.dots = new UndirectedGraph();
    for (const id of graph.nodes()) {
      this.dots.addNode(keyOf(id), {
        ...layout.placeOf(id),
        size: radius * Math.min(0.5 + 0.7 * Math.sqrt(graph.degree(id) / meanDegree), 3),
        color: colorOf(id),
        label: (labels.get(id) ?? (graph.nodeCount <= MOST_NAMED ? id : undefined))?.slice(0, 40),
      });
    }
    for (const [source, target] of graph.edges()) this.dots.addEdge(keyOf(source), keyOf(target));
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
    const { width, height } = this.sigma.getDimensions();
    if (place === undefined || (place.x > 0 && place.x < width && place.y > 0 && place.y < height)) return;
    void this.camera.animate(this.sigma.viewportToFramedGraph(place));
  }
}
