import { readUaiGraph } from '../factors/uai.js';
import { readCx } from './cx.js';
import { readDimacs } from './dimacs.js';
import { readDl } from './dl.js';
import { readDot } from './dot.js';
import { readGdf } from './gdf.js';
import { readGexf } from './gexf.js';
import { readGml } from './gml.js';
import { readGraphml } from './graphml.js';
import { readMatrixMarket } from './matrix-market.js';
import { readMatrix } from './matrix.js';
import { readMetis } from './metis.js';
import { readAdjacencyList, readLgl, readSif } from './neighbor-lists.js';
import { readNeo4j, readNodeLink } from './node-link.js';
import { readPajek } from './pajek.js';
import { readTgf } from './tgf.js';
import { readXgmml } from './xgmml.js';

/** The formats that describe one graph as a whole, rather than row by row. */
export const DOCUMENT_READERS = {
  json: readNodeLink,
  gml: readGml,
  graphml: readGraphml,
  gexf: readGexf,
  pajek: readPajek,
  mtx: readMatrixMarket,
  metis: readMetis,
  uai: readUaiGraph,
  matrix: readMatrix,
  adjlist: readAdjacencyList,
  sif: readSif,
  tgf: readTgf,
  lgl: readLgl,
  dot: readDot,
  dimacs: readDimacs,
  gdf: readGdf,
  dl: readDl,
  neo4j: readNeo4j,
  cx: readCx,
  xgmml: readXgmml,
};
