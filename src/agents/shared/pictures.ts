// Pictures come only from an agent's own records. A path that a record names is never opened.
import type { Image } from "../../core/model/conversation";
import { Failure } from "../../system/errors";

const TYPES = ["image/png", "image/jpeg", "image/gif", "image/webp"];
const MAX_MEGABYTES = 10;

/** A picture whose bytes are in an earlier record. */
export interface EarlierPicture {
  /** Returns null if this record should have had the picture and does not, which ends the search. */
  findIn(record: unknown): Image | null | undefined;
}

export type Picture = Image | EarlierPicture;

export function isShownType(type: unknown): type is string {
  return typeof type === "string" && TYPES.includes(type);
}

/** Returns a list of one picture, or an empty list for anything else. */
export function pictureOf(type: unknown, data: unknown): Image[] {
  return isShownType(type) && typeof data === "string" && data ? [{ type, data }] : [];
}

export function pictureInUrl(url: unknown): Image[] {
  if (typeof url !== "string") return [];
  const [head = "", type] = /^data:([\w/]{1,20});base64,/.exec(url) ?? [];
  return pictureOf(type, url.slice(head.length));
}

/** An id names the place of a record, an entry in that record, and a picture in that entry. */
export type PictureAddress = [record: number, entry: number, picture: number];

export function idOfPicture(...address: PictureAddress): string {
  return address.join("-");
}

export function addressOfPicture(id: string): PictureAddress {
  const numbers = /^(\d{1,15})-(\d{1,4})-(\d{1,4})$/.exec(id);
  if (!numbers) throw new Failure("bad_request", "That is not an image's id. Take one from an entry's `images`.");
  return [Number(numbers[1]), Number(numbers[2]), Number(numbers[3])];
}

/** Returns an image that a client can be given, or throws. */
export function servable(image: Image | undefined): Image {
  if (!image) throw new Failure("not_found", "This session's conversation has no such image.");
  if (Buffer.byteLength(image.data, "base64") > MAX_MEGABYTES * 1_000_000)
    throw new Failure("too_large", `This image is larger than the limit of ${MAX_MEGABYTES} MB.`);
  if (/[^A-Za-z0-9+/=]/.test(image.data)) throw new Failure("not_found", "The agent's copy of this image is damaged.");
  return image;
}
