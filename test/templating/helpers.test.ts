import { afterEach, describe, expect, test, vi } from 'vitest'
import { render } from './support.ts'

// docs.test.ts runs an everyday example of each helper. These are the corners.

const json = '{"n":null,"d":10.50,"tiny":1e-7,"big":9007199254740993,"l":["a/b",{"k":null}],"o":{"2":1,"1":{"x":2}}}'
const xml = '<a xmlns:n="urn:n"><n:b z="2" k="1">x</n:b><b>y &amp; z</b></a>'
const setup = { url: '/?a=1&b=2&b=3', body: json, parameters: { xml, m: { a: 1, n: null }, l: [1, 2] } }

afterEach(() => vi.unstubAllEnvs())

describe('helpers', () => {
  test.each([
    ["{{#each (array 'a' 'b') base=5 as |v i|}}{{i}}{{v}}{{/each}}", '5a6b'],
    ['{{#each parameters.m}}{{@index}}{{@key}}{{@odd}}{{@index_1}}{{/each}}', '0a1n'],
    ["{{jsonPath request.body '$.o.keys()'}}", '[2, 1]'],
    ["{{#each 'text'}}x{{else}}none{{/each}}", 'none'],
    ["{{lookup parameters 'l.1'}} {{lookup parameters.m 'missing'}}", '2 {a=1, n=null}'],
    ["{{val '' or='d'}}|{{val 0 or='d'}}|{{val none default='d'}}", '|0|d'],
    ["{{eq 1 1.0}} {{eq 1 '1'}} {{eq none null}} {{eq parameters.l (array 1 2)}}", 'true false true true'],
    ['{{eq parameters.m (parseJson \'{"n":null,"a":1}\')}} {{eq parameters.m parameters.l}}', 'true false'],
    ["{{gt '10' '9'}} {{lt (now) (now offset='1 days')}}", 'false true'],
    ["{{contains parameters.l 1}} {{contains parameters.l '1'}} {{contains none 'x'}}", 'true false false'],
    ["<{{#contains 'a' 'b'}}y{{else}}n{{/contains}}>", '<>'],
    ["{{isOdd -3}}|{{isEven 2.5}}|{{isOdd '3'}}", 'odd|even|'],
    ["{{upper none 'fallback'}}|{{upper 0}}|{{capitalize 'ßa b-c'}}", 'fallback||ßa B-c'],
    ["{{replace 'ab' '' '-'}} {{replace 'aa' 'a' '$&'}} {{cut 'a b'}}", '-a-b- $&$& ab'],
    ["{{center 'a' size=6 pad='xy'}} {{ljust 'long' size=2}}", 'xyaxyx long'],
    ["{{wordWrap '  aa  bb   unbreakable dd' 4}}", 'aa \nbb  \nunbreakable\ndd'],
    ["{{slugify 'Top 10: café!'}} {{stripTags 'a<b>c<d'}}", 'top--café ac<d'],
    ["<{{trim ' \u00a0a '}}>", '<\u00a0a>'],
    ["{{range 1 0}}{{range '1' 2.9}}{{array none 1}}{{arrayAdd none 1}}", '[][1, 2][][]'],
    ["{{arrayJoin '-' 'x' 'y'}}<{{arrayJoin ',' (array) prefix='['}}>{{join 'a' 'b' '+'}}", 'x-y<>a+b'],
    ["{{urlEncode '€*~' encoding='windows-1252'}} {{#urlEncode}}a b{{/urlEncode}}", '%80*%7E a+b'],
    ["{{formData 'a=1&a=2&b=x=y&empty=&bare&c%20d=+'}}", '{a=1, b=x, c%20d=+}'],
    ["{{regexExtract 'a=1 b=2' '(\\w)=(\\d)' 'm'}}{{arrayJoin ',' m}}", 'a,1,b,2'],
    ["{{jsonPath request.body '$.d'}} {{jsonPath request.body '$.tiny'}}", '10.5 1.0E-7'],
    ["{{jsonPath request.body '$.big'}} {{jsonPath request.body '$.n' default=5}}", '9007199254740993 5'],
    ["{{jsonPath request.body '$.l'}}", '["a\\/b",{"k":null}]'],
    ["{{#each (jsonPath request.body '$.o')}}{{@key}}={{this}};{{/each}}", '2=1;1={x=2};'],
    ["{{jsonPath (jsonPath request.body '$.o') '$.1.x'}} {{jsonPath parameters '$.l'}}", '2 [1, 2]'],
    ['{{jsonPath \'{"a":1e-7,"n":null}\' \'$\'}}', '{\n  "a" : 1.0E-7\n}'],
    ["<{{jsonPath '' '$.a' default='d'}}{{jsonPath 'words' '$.a'}}>", '<>'],
    ["{{parseJson request.body 'b'}}{{b.d}} {{b.tiny}} {{parseJson ''}}", '10.50 1E-7 {}'],
    ['{{toJson request.query}}', '{\n  "a" : "1",\n  "b" : [ "2", "3" ]\n}'],
    ['{{jsonString none}} {{jsonString 5}} {{#jsonString}}a\n"{{/jsonString}}', '"" "5" "a\\n\\""'],
    ['{{formatJson \'["😀", "\\\\uD83D\\\\uDE00", 1e3]\' format="compact"}}', '["😀","\\\\uD83D\\\\uDE00",1E+3]'],
    [
      '{{jsonMerge \'{"o":{"x":1},"l":[1]}\' \'{"o":{"y":2},"l":[2],"1":5.00}\'}}',
      '{"o":{"x":1,"y":2},"l":[2],"1":5.00}',
    ],
    [
      "{{#jsonArrayAdd '[1]' maxItems=0}}2{{/jsonArrayAdd}}{{jsonArrayAdd '[[],[]]' '1' jsonPath='$[*]'}}",
      '[][[1],[1]]',
    ],
    ["{{jsonRemove '[1,2,3,4]' '$[0,2]'}} {{jsonRemove '{ \"a\": 1 }' '$.x.y'}}", '[2,4] { "a": 1 }'],
    ['{{jsonRemove \'{"__proto__":1,"a":{"__proto__":2}}\' \'$..__proto__\'}}', '{"a":{}}'],
    ["{{jsonSort '[10,9.5,null,1]' '$[*]'}} {{jsonSort '[true,false]' '$.[*]'}}", '[null,1,9.5,10] [false,true]'],
    [
      '{{jsonSort \'{"u":[{"k":"b","i":1},{"k":"c"},{"k":"b"}]}\' \'$.u[*].k\' order="desc"}}',
      '{"u":[{"k":"c"},{"k":"b","i":1},{"k":"b"}]}',
    ],
    ["{{xPath parameters.xml '/a/b'}}", '<n:b k="1" z="2">x</n:b>\n'],
    ["{{#each (xPath parameters.xml '//b')}}{{name}}={{text}};{{/each}}", 'n:b=x;b=y & z;'],
    ["{{xPath parameters.xml 'count(//b)'}}<{{xPath parameters.xml '//none'}}>", '2<>'],
  ])('%s gives %j', async (source, output) => {
    expect(await render(source, setup)).toBe(output)
  })

  test.each([
    ['{{range 1 request.query.a}}', 'request.query.name.0'],
    ['{{arrayAdd (array 1) 2 position=5}}', 'an integer from 0 to 1'],
    ["{{arrayJoin (array 1) ','}}", 'the separator first'],
    ["{{jsonPath '{\"a\":' '$.a'}}", 'is not JSON'],
    ["{{jsonPath request.body '$[?('}}", 'not a valid JSONPath'],
    ["{{formatJson '{}' format='tiny'}}", "'pretty' or 'compact'"],
    ["{{jsonMerge parameters.m '{}'}}", '`toJson` makes one'],
    ["{{jsonArrayAdd '{}' '1'}}", "there is no array at '$'"],
    ["{{jsonRemove '{}' '$'}}", 'the whole document'],
    ["{{jsonSort '[1,\"a\"]' '$[*]'}}", 'all numbers, all strings or all booleans'],
    ["{{jsonSort '[]' '$[*]' order='up'}}", "'asc' or 'desc'"],
    ["{{jsonSort '[]' '$.a'}}", 'a JSONPath with [*]'],
    ["{{regexExtract 'a' 'b'}}", "nothing matched 'b'"],
    ["{{xPath '<a>' '/a'}}", 'line 1'],
    ["{{systemValue key='PATH' default='d'}}", '--permitted-system-keys'],
  ])('%s prints an error in place', async (source, reason) => {
    const output = await render(source, setup)
    expect(output).toMatch(/^\[ERROR: .*\]$/)
    expect(output).toContain(reason)
  })

  test.each([
    ['{{gt request.query.a 1}}', "`gt` failed: '1' and '1' are not of one kind"],
    ["{{upper (substring 'abc' 4)}}", 'column 9: `substring` failed: 4 to 3 is not within a text of 3 characters'],
    ["{{base64 'a-_b' decode=true}}", "'a-_b' is not base64"],
    ["{{urlEncode 'a' encoding='nope'}}", "'nope' is not a known charset"],
    ["{{parseJson '{'}}", '`parseJson` failed'],
    ['{{randomInt lower=5 upper=5}}', 'must be above `lower`'],
    ['{{> nowhere}}', 'there is no partial named `nowhere`'],
  ])('%s fails the template', async (source, message) => {
    await expect(render(source, setup)).rejects.toThrow(message)
  })

  test.each([
    ["{{randomValue type='UUID'}}", /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/],
    ['{{randomValue}}', /^[a-z\d]{36}$/],
    ["{{randomValue type='NUMERIC' length=40}}", /^\d{40}$/],
    ["{{randomValue type='ALPHABETIC' length=40 uppercase=true}}", /^[A-Z]{40}$/],
    ['{{#each (range 1 40)}}{{randomInt lower=3 upper=5}}{{/each}}', /^(?=.*3)(?=.*4)[34]{40}$/],
    ["{{randomDecimal lower=-9 upper='-8'}}", /^-8\.\d+$/],
    ['{{pickRandom 1 2 3 count=9}}', /^(?=.*1)(?=.*2)(?=.*3)\[\d, \d, \d\]$/],
  ])('%s draws only from the given random source', async (source, pattern) => {
    const output = await render(source)
    expect(output).toMatch(pattern)
    expect(await render(source)).toBe(output)
  })

  test('systemValue reads only the permitted keys', async () => {
    vi.stubEnv('WIREMOCK_A', 'one')
    vi.stubEnv('SHOP_B', 'two')
    const source = "{{systemValue key='WIREMOCK_A'}}|{{systemValue key='SHOP_B' type='PROPERTY'}}"

    expect(await render(source)).toMatch(/^one\|\[ERROR/)
    expect(await render(source, { permittedSystemKeys: ['shop_.*'] })).toMatch(/^\[ERROR.*\|two$/)
  })
})
