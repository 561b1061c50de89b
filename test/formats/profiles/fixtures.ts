// Files that Python's own pickle, zlib and bz2 modules wrote.
import { Buffer } from 'node:buffer';
import type { Profile } from '../../../src/formats/profiles/profile.js';

const IDLE = { cycles: 0, branches: 0 };

/** What every file here holds, but the bomb. */
export const PYTHON_PROFILE: Profile = {
  counters: { cycles: 2 ** 40, branches: 300 },
  disassemblyFormat: 'marked-up-disassembly',
  functions: [
    {
      name: 'irq',
      counters: { cycles: 87.5, branches: 100 },
      instructions: [
        { address: 9007199254740991, counters: IDLE, text: 'nop' },
        { address: '9007199254740992', counters: { cycles: 100, branches: 0.25 }, text: '\tcli' },
        { address: '18446744073709551615', counters: IDLE, text: 'nop' },
      ],
    },
    {
      name: 'größe<λ>/😀',
      counters: { cycles: 12.5 },
      instructions: [{ address: 70000, counters: { cycles: 100 }, text: "mov 'a', \\u0041" }],
    },
  ],
};

/** By pickle protocol. The rows are both lists and tuples, and two share their counters. */
export const VERSION_1_FILES = [
  `
    eJxdkM1OhDAURtfep3A3LJzx3tJSmhiXJpOwldVsCsMgkZ9KwWSe1rdw7W2JRt000H73O6dNzg6hrKd1XJrZgyNIzk7wzrXuG/5P
    oSA0RhFlQmudFeDLarZj/RJOJRxTRPC+PHfeet8MVX/dX6Z5sAs4BeVg59fmvF/d/lcAXMYtl3Wsl24auUYHaA5lO39+NA+nFdOq
    erw/PSMiXTIGOBMShNBGPyJoU3gicVCRbRfL5gKS3lEKSUjILYF4YL2j5ia+5jC93+7s7u6WEahqXiTxoILFUQasV3bzG29EH8q/
    aSZ25TrQWvnT6tsNKTCu28uJmI3nIRo/bGEQNRkjlNSSX5MKsOU4OXAiBWuDsPgjvI0K5v0fFQWUN3Xf8WjQFqwd4BpaRtuCcikz
    LSXqVKNRijJSDGsjx3t/+AL67IQP
  `,
  `
    eJx1UMtOwkAULYII+OChgo8NO8YEtINtxyZG3ZmYujQZE1kMZbCN0HLbjgmLJn6GO/7CjUv2xk/wE/wEpw0aNt7V5Dzv3BgURAuK
    oti+8CIehJCJYQXRfAJN7REPIWth1TR1jI0uIcSwSqm+HzDPdiSdu21nBK1JaOCGLAz5uD+adoZ+MGYRrNJdSYxZ8MQHHTHpLEkg
    T4uSGwrPjlzfC2EthgKiFYk9BvO3+Yyff7xfnHzPXl+gGEMJOXKzdSd7fXWkpBPSXFLKIgYbPdhEMWwl7P2CvZlUMwotJ/X+c7PF
    Wu3mg1BVDUM5ggoTNCspNwCoxlBLw7dR4r/7Sv1O7i9KODJ/B/VgV3bUE5GyGCn6fQrLVFWCTbOra0STB8PyUEmF50+gwaVzDy2t
    J52Xn/84u9KZfK1oj1zYj+CgB4fIqVv4TNMMomkqOSWqqevYwLpVchqcCyGOfwAS727c
  `,
  `
    eJxNT8tOAjEU7QAC44uHAj4WsqMkoJi4NOrOxMSlSU1kUYZiJ8IMdzo1YdGEHQlf4I6/cOOSvfET/AT/ANuKhLO6Pefcc0/HCQUI
    kyxCyAtlELNIgKMggUnaUCOvzwQkp+aBkGN9nYgGHtd06r7hSFLUVNcXVAg26PRHzV4YDWgMG6SkhQGNXli3KYfNNQukiau1ngy8
    2A8DARkFWUzymnuO5u/zGbv8/Lg6+5m9jcFVsIm5brTFk7c3dVsDCZIyR2lMYbsNOwp2jfi4FO+GBQeRnLkevlZrtNaoPslW6+Ic
    chPIU0mSWvIjgIKCos3ew2b/4dvu89QqSnIdv4/bUMIKysaEltCm/1FOMwuLExschEOoMAUHeK2Ttl9/rex/Q9V+wvX6PhxO4KgN
    x5iXp+5iCcQrjEkpT38BWn5vxg==
  `,
  `
    eJxNT8tOAjEU7TgIjC8eCvhYyI6agGLi0qg7ExOXJjWRRRmKnQgz3OnUhEUTdiR8gTv+wo1L9sZP8BP8A2wrEs7q9pxzzz0duQoQ
    JlmEkB/JMGGxAEfBGiZpQw39HhPgTswDIcf62jENfa7p1H3dkaSoqU4gqBCs3+4NG90o7tME1klJC30av7BOQw4aKxZIE09rXRn6
    SRCFAjIKspjkNfccz95nU3b5+XF19jN9G4GnYANz3WiTu7c3J7YGEiRljtKEwlYLthXsGPFxId4NCg4iOXM9eq3WaK1efZLN5sU5
    5MaQp5K4WgpigIKCos3exWb/4dvu89QySnIdv4dbUMIKysaEFtCm/1FOMnOLYxscRgOoMAX7eKWTtl9/Le1/Q9V+wvN7ARyM4bAF
    R5iXJ958AcQrjEkpT38BXB9vxw==
  `,
  `
    eJxrYJmawMgABrVTNHo4kvNL80pSi4qngHhsyZXJOanFU7rYwAoYeziSihLzkjOAQr46jKU9QimZxYnFxam5STmVumn5RbmJJVN6
    RHMTi7JTU3RLC3SRpKf0cKaV5iWXZObnQcwWSC86vO3w/FSbc7vt9D/Mn9EAEs1grJ2SwezuoAlxUXEPS0piSeKU2CkQ4UiosFeB
    ICNDD39ufpmCeqK6jkJMqYGBieGU9imJpT3MmUWFMKM0QJpCH4A1ZbDA9Zdm8MRO0QAiiAoGKACqgDFLu9j/g4F8D3NefsGUVKhZ
    kXCV9hfgKiEMhR4WzuScTKAjgAZniHVx/ocChgzx1NTS0lI9ABS+dYg=
  `,
  `
    eJxrYJ2awMgABrVTNHo4kvNL80pSi4qngHhsyZXJOanFU7rYwAoYeziSihLzkjOAQr46jKU9QimZxYnFxam5STmVumn5RbmJJVN6
    RHMTi7JTU3RLC3SRpKf0cKaV5iWXZObnQcwWSC86vO3w/FSbc7vt9D/Mn9EAEs1grJ2SwezuoAlxUXEPS0piSeKU2CkQ4UiosFeB
    ICNDD39ufpmCeqK6jkJMqYGBieGU9imJpT3MmUWFMKM0QJpCH4A1ZbDA9Zdm8MRO0QAiiAoGKACqgDFLu9j/g4F8D3NefsGUVKhZ
    kXCV9hfgKiEMhR4WzuScTKAjgAZniHVx/ocChgzx1NTS0lI9ABYodYk=
  `,
].map(decode);

export const VERSION_2_FILE = decode(`
    AgAWFhEnCzI2aDScASnFAUYKiwIybWFya2VkLXVwLWRpc2Fzc2VtYmx5CgJicmFuY2hlcwpjeWNsZXMKAgCsAgGAgICAgCBCWmg5
    MUFZJlNZgq9izAAABEBwzABAAAEAQAAEACAAMQwAlMjIxFgzoFFni7kinChIQVexZgBCWmg5MUFZJlNZZK0nvAAABEARrACQAAAA
    wACgACIaMnqEMCBqoxQlWb4u5IpwoSDJWk94QlpoOTFBWSZTWTgoj1EAAADgAEAARAAgACGYGYDIwu5IpwoSBwUR6iBCWmg5MUFZ
    JlNZ1Oyl2wAACVuAADBAhGQAAAQoJ8MAIAAxTJiZBkYU0aGh6jTaieDFg2TsIqh37KIJT4u5IpwoSGp2Uu2AAmdyw7bDn2U8zrs+
    L/CfmIAKAQAAAAEBgICgigRpcnEKAwUDAgIBgIC8lQQAgICglgQ=
  `);

/** 64 MiB of zeros. */
export const BZIP2_BOMB = decode(`
    QlpoOTFBWSZTWQ4J4t8BX45AAMAAAAggADCATUZCoCWpCoCXMUFZJlNZvAS1wwCidcAAwAAACCAAIKQINjKKiE0qKiE4u5IpwoSF
    ALuD6A==
  `);

function decode(base64: string): Buffer {
  return Buffer.from(base64, 'base64');
}
