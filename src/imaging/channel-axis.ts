/** MRM and SIR have no m/z axis, and imzML needs one that rises strictly. */
import type { ChannelAxis } from '../model/image.js';
import { asTyped } from '../numbers.js';
import type { RawFunction } from '../raw/raw-function.js';
import { channelOrder } from '../spectra/spectrum-reader.js';

export function channelAxis(fn: RawFunction): ChannelAxis {
  const channels = channelOrder(fn).map(({ channel }, point) => {
    const { firstMass, secondMass, compound, collisionEnergy, coneVoltage } = fn.channels[channel]!;
    const productMz = fn.type.kind === 'srm' ? asTyped(secondMass) : undefined;
    return {
      number: channel + 1,
      point,
      precursorMz: asTyped(firstMass),
      productMz,
      compound,
      collisionEnergy,
      coneVoltage,
    };
  });
  const candidates: [ChannelAxis['kind'], number[]][] = [
    ['precursor', channels.map(({ precursorMz }) => precursorMz)],
    ['product', channels.map(({ productMz = 0 }) => productMz)],
    ['channel', channels.map(({ number }) => number)],
  ];
  const [kind, positions] = candidates.find(
    ([, values]) => new Set(values).size === values.length && values.every((value) => value > 0),
  )!;
  const placed = channels.map((channel, at) => ({ ...channel, position: positions[at]! }));
  return { kind, channels: placed.sort((a, b) => a.position - b.position) };
}
