/** One weighted path, 1 -2.5- 2 -3- 3, in every format that has weights. */
export const PATH = ['1-2:2.5', '2-3:3'];

export const SAMPLES = {
  edgelist: '# a path\n1 2 2.5\n2 3 3\n',
  csv: 'source,target,weight,remark\n1,2,2.5,"Zoë, at last"\n2,3,3,\n',
  ndjson:
    '{"type":"addEdge","source":1,"target":2,"weight":2.5}\n{"type":"addEdge","source":"2","target":3,"weight":3}\n',
  json: `{"directed": false,
 "nodes": [{"id": 1, "label": "Zoë"}, {"id": 2}, {"id": 3}],
 "links": [{"source": 1, "target": 2, "weight": 2.5},
           {"source": 2, "target": 3, "weight": 3}]}
`,
  gml: `Creator "a test"
graph
[
  node [ id 1 label "Zoë" graphics [ x 1.5 ] ]
  node [ id 2 ] node [ id 3 ]
  edge [ source 1 target 2 value 2.5 ]
  edge [ source 2 target 3 value 3 ]
]
`,
  graphml: `<?xml version="1.0" encoding="UTF-8"?>
<graphml>
<key id="n" for="node" attr.name="label" attr.type="string"/>
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>3</default></key>
<graph edgedefault="undirected">
<node id="1"><data key="n">Zoë</data></node><node id="2"/><node id="3"/>
<edge source="1" target="2"><data key="w">2.5</data></edge>
<edge source="2" target="3"/>
</graph></graphml>
`,
  gexf: `<gexf version="1.3"><graph mode="dynamic">
<attributes class="node"><attribute id="0" title="age" type="integer"><default>7</default></attribute></attributes>
<nodes><node id="1" label="Zoë"><attvalues><attvalue for="0" value="9"/></attvalues></node>
<node id="2" start="1"/><node id="3"/></nodes>
<edges><edge source="1" target="2" weight="2.5"><spells><spell start="2" end="4"/></spells></edge>
<edge source="2" target="3" weight="3"/></edges>
</graph></gexf>
`,
  pajek: '*Vertices 3\n1 "Zoë" 0.5 0.5\n*Edges\n1 2 2.5\n2 3 3 c Blue\n',
  mtx: '%%MatrixMarket matrix coordinate real symmetric\n% a path\n3 3 2\n2 1 2.5\n3 2 3\n',
  metis: '3 2 1\n2 2.5\n1 2.5 3 3\n2 3\n',
};

export const UAI = 'MARKOV\n3\n2 3 2\n4\n1 0\n2 1 0\n2 0 1\n1 0\n\n2 1 2\n6 1 2 3 4 5 6\n6 1 1 1 10 10 10\n2 0.5 3\n';

export const optionsFor = (format) => ({ weighted: true, name: format === 'metis' ? 'path.graph' : 'path' });
