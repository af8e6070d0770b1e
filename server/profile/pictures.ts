// Uploaded profile pictures. They are small, so D1 keeps them.
import { and, eq } from "drizzle-orm";
import { z } from "zod";
import { m } from "#messages/settings/en.ts";
import { changeBy } from "../auth/actor.ts";
import { protectedProcedure } from "../auth/guards.ts";
import { isActiveAccount } from "../auth/schema.ts";
import { randomToken } from "../platform/crypto.ts";
import { invalidInput } from "../platform/errors.ts";
import type { OpenEndpoint } from "../platform/http/open-endpoints.ts";
import { cleanImage, imageType } from "./image.ts";
import { profilePictures, profiles } from "./schema.ts";

const MAX_BYTES = 256_000;
/** A small file can still unpack to gigabytes in each browser that shows it. */
const MAX_SIDE = 4096;
export const PICTURES_PATH = "/api/avatars/";

function requirePicture(base64: string): string {
  const reject = (message: string) => invalidInput({ picture: [message] });
  const file = Buffer.from(base64, "base64");
  if (file.length > MAX_BYTES) throw reject(m.pictureTooLarge({ kilobytes: MAX_BYTES / 1000 }));
  const image = cleanImage(file);
  if (!image) throw reject(m.choosePicture());
  if (Math.max(image.width, image.height) > MAX_SIDE)
    throw reject(m.pictureTooWide({ pixels: MAX_SIDE }));
  return image.bytes.toString("base64");
}

export const setPicture = protectedProcedure
  .meta({ scope: "profile:write" })
  .input(z.object({ picture: z.base64({ error: m.choosePicture }) }))
  .mutation(async ({ ctx, input }) => {
    const avatarUrl = PICTURES_PATH + randomToken(16);
    const picture = { url: avatarUrl, base64: requirePicture(input.picture) };
    const change = changeBy(ctx.container, ctx);
    change.add(
      ctx.db
        .insert(profilePictures)
        .values(picture)
        .onConflictDoUpdate({ target: profilePictures.userId, set: picture }),
    );
    change.add(
      ctx.db
        .insert(profiles)
        .values({ avatarUrl })
        .onConflictDoUpdate({ target: profiles.userId, set: { avatarUrl } }),
    );
    await change.commit();
    return { avatarUrl };
  });

/** Whoever has the URL may see the picture, since another front end's `img` sends no token. */
export const picturesEndpoint: OpenEndpoint = {
  matches: (url) => url.pathname.startsWith(PICTURES_PATH),
  async serve(request, { container }) {
    const isActive = isActiveAccount(profilePictures.userId);
    const picture = await container.unscopedDb
      .select({ base64: profilePictures.base64 })
      .from(profilePictures)
      .where(and(eq(profilePictures.url, new URL(request.url).pathname), isActive))
      .get();
    if (!picture) return new Response(null, { status: 404 });
    const bytes = Buffer.from(picture.base64, "base64");
    return new Response(bytes, {
      headers: {
        "Content-Type": imageType(bytes),
        // Private, so that no shared cache goes on serving a picture that was removed.
        "Cache-Control": "private, max-age=31536000, immutable",
      },
    });
  },
};
