import { extensionOf, networkByName } from '../detection/format-names.js';
import { markedNetwork, withoutCComments } from '../detection/network-marks.js';
import type { Reading } from '../reading.js';
import type { Sample, TextInput } from '../text/text-input.js';
import type { FactorFormat } from '../types.js';
import { readBif } from './bif.js';
import { readHugin } from './hugin.js';
import type { Listing } from './listing.js';
import { isUai, readUaiListing } from './uai.js';
import { readXdsl } from './xdsl.js';
import { readXmlBif } from './xmlbif.js';

const READERS = { bif: readBif, xmlbif: readXmlBif, hugin: readHugin, xdsl: readXdsl, uai: readUaiListing };

const UNREAD: readonly (readonly [mark: RegExp, name: string])[] = [
  [/^bnet\s+\w+\s*\{/, "Netica's DNE"],
  [/^belief network\b/, "Microsoft's DSC"],
  [/^net\s+\w+\s*\{\s*(HEADER\b|node\s+\w+\s*\{\s*TYPE\b)/, "GeNIe's old DSL"],
  [/<ANALYSISNOTEBOOK\b/, "Microsoft's XBN"],
  [/<ProbModelXML\b/, "OpenMarkov's ProbModelXML"],
];

export async function readListing(input: TextInput, reading: Reading): Promise<Listing & { format: FactorFormat }> {
  const format = await input.judge(false, (sample) => detectModelFormat(sample, reading));
  const listing = await READERS[format](input, reading);
  reading.finish();
  return { ...listing, format };
}

/** By the user's word, by a mark in the content, and last by the file's name. */
function detectModelFormat({ text }: Sample, reading: Reading): FactorFormat {
  const { format, networkFormat } = reading.settings;
  if (text.trim() === '') reading.fail(1, 'the file is empty, so there is no model');
  if (networkFormat) return networkFormat;
  if (format === 'uai' || isUai(text)) return 'uai';
  const opening = withoutCComments(text);
  const unread = UNREAD.find(([mark]) => mark.test(opening));
  if (unread) reading.fail(1, `this is ${unread[1]}, which cannot be read; save it as BIF, XMLBIF, Hugin NET or XDSL`);
  const named = extensionOf(reading.fileName) === 'uai' ? 'uai' : networkByName(reading.fileName);
  const isPage = /^<(!doctype\s+)?html\b/i.test(opening);
  if (isPage) reading.fail(1, 'this is a web page, not a model; download the raw file');
  return (
    markedNetwork(text) ??
    named ??
    reading.fail(1, 'this is no model in BIF, XMLBIF, Hugin NET, XDSL or UAI; for a graph file, pass --potential')
  );
}
