import { readGexf } from './gexf.js';
import { readGml } from './gml.js';
import { readGraphml } from './graphml.js';
import { readMatrixMarket } from './matrix-market.js';
import { readMetis } from './metis.js';
import { readNodeLink } from './node-link.js';
import { readPajek } from './pajek.js';
import { readUaiGraph } from './uai.js';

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
};
