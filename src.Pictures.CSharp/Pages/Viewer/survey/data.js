/**
 * What the page holds for its script, as `ViewerData.cs` writes it. Units are metres and seconds.
 *
 * @typedef {{ first: number, last: number, count: number }} Span
 * @typedef {{ down: Span, along: Span, low: number, step: number, bytes: number, data: string }} Packed
 * @typedef {{ x: number, time: number, velocity: number }} Pick
 * @typedef {{ x: number, distances: number[], traces: Packed, migrated: Packed | null }} Place
 *
 * @typedef {object} Data
 * @property {string} name
 * @property {Packed} image
 * @property {Packed | null} startImage
 * @property {Packed} velocity
 * @property {Packed} uncertainty
 * @property {Packed} trust
 * @property {number} enough The trust above which a depth is trusted.
 * @property {number} largestDeviation
 * @property {number[]} trustedDepths The limits that the verdict gives.
 * @property {{ along: Span, numbers: number[] } | null} cdps
 * @property {{ velocity: number, along: Span, depths: number[] } | null} sea
 * @property {{ name: string, path: [number, number][] }[]} wells
 * @property {number} period
 * @property {number} stretch The stretch beyond which moveout mutes a trace.
 * @property {number} slowest
 * @property {number} fastest
 * @property {{ low: number, high: number }} possible The velocities that anything can have.
 * @property {Pick[]} picks
 * @property {Place[]} places
 */

import { element } from '../dom.js';

/** @type {Data} */
export const data = JSON.parse(element('viewer-data', HTMLScriptElement).text);
