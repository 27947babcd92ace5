import assert from "node:assert/strict";
import { test } from "node:test";
import { damBreak, shallowWaterDamBreak } from "../../../web/src/theory/damBreak";
import { bubbleSoliton, waterSoliton } from "../../../web/src/theory/solitons";
import { assertNear } from "../support/near";

const MIXTURE = { liquidDensity: 1000, gasDensity: 1.2, gamma: 1.4, radius: 1e-3, voidFraction: 0.01, pressure: 1e5 };

test("a water soliton of 0.2 m on 1 m laps 100 m in 29.14573 s", () => {
  assertNear(100 / waterSoliton(9.81, 1, 0.2).speed, 29.14573, 1e-5);
});

test("a bubbly soliton with crest radius 0.9 R0 has the known speed", () => {
  const wave = bubbleSoliton(MIXTURE, 48658.65);
  assertNear(wave.speed, 134.6713, 1e-3);
  assertNear(wave.at(0).level, 48658.65, 1e-3);
});

test("a bubbly soliton's tail decays as the dispersion relation says for an imaginary wave number", () => {
  const wave = bubbleSoliton(MIXTURE, 48658.65);
  const [soundSpeed, bubbleFrequency] = [118.917, Math.sqrt((3 * 1.4 * 1e5) / 1000) / 1e-3];
  const decay = (bubbleFrequency / soundSpeed) * Math.sqrt(1 - (soundSpeed / wave.speed) ** 2);
  assertNear(Math.log(wave.at(0.11).level / wave.at(0.12).level) / 0.01, decay, 2e-3 * decay);
});

test("a dam break from 1.8 m to 1 m has the known plateau and leading wave, and scales with depth", () => {
  const { plateau, leadingWave } = damBreak(9.81, 1.8, 1);
  assertNear(plateau.depth, 1.3708, 1e-4);
  assertNear(plateau.velocity, 1.0701, 1e-4);
  assertNear(leadingWave, 0.7467, 1e-4);
  assertNear(damBreak(9.81, 18, 10).leadingWave, 7.467, 1e-3);
});

test("shallow-water dam breaks keep mass and gain the momentum that the pressures give", () => {
  for (const shallow of [0, 0.1, 1]) {
    const solution = shallowWaterDamBreak(9.81, 1.8, shallow);
    let [mass, momentum] = [0, 0];
    for (let speed = -9.9995; speed < 10; speed += 0.001) {
      const { depth, velocity } = solution(speed);
      mass += 0.001 * depth;
      momentum += 0.001 * depth * velocity;
    }
    assertNear(mass, 10 * (1.8 + shallow), 1e-3);
    assertNear(momentum, (9.81 * (1.8 ** 2 - shallow ** 2)) / 2, 3e-3);
  }
  assert.ok(Math.abs(shallowWaterDamBreak(9.81, 9, 0)(0).depth - 4) < 1e-12, "4/9 of the depth stays at the dam");
});
