import { type ReactNode, useState } from "react";
import { useRoot } from "#app/lib/root/use-root.ts";

const SIZES = {
  small: "size-6 text-[0.625rem]",
  medium: "size-9 text-xs",
  large: "size-14 text-lg",
};

interface AvatarProps {
  /** A name or an email. It decides the initials and the colour. */
  name: string;
  url?: string | null;
  size?: keyof typeof SIZES;
  /** For an organisation. */
  isSquare?: boolean;
}

function initialsOf(name: string): string {
  const words = name.replace(/@.*/, "").match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}']*/gu) ?? ["?"];
  return words
    .slice(0, 2)
    .map((word) => Array.from(word)[0])
    .join("")
    .toUpperCase();
}

/** Whether the Content Security Policy lets a page show the picture at `url`. */
export function useIsShown(url?: string | null): boolean {
  const { pictureUrls } = useRoot();
  return !!url && !!pictureUrls && new RegExp(pictureUrls, "i").test(url);
}

/** A picture, or coloured initials while there is none that loads. It always stands beside the name. */
export function Avatar({ name, url, size = "medium", isSquare }: AvatarProps): ReactNode {
  const isShown = useIsShown(url);
  const [loadedUrl, setLoadedUrl] = useState<string | null>();
  // From green through blue to red: a dark yellow is mud.
  const hue =
    150 + Array.from(name).reduce((sum, it) => (sum * 31 + (it.codePointAt(0) ?? 0)) % 230, 0);
  const notice = (image: HTMLImageElement | null) => {
    if (image?.naturalWidth) setLoadedUrl(url);
  };
  return (
    <span
      aria-hidden
      translate="no"
      data-initials={initialsOf(name)}
      style={{ backgroundColor: `oklch(0.5 0.14 ${hue})` }}
      className={`relative grid shrink-0 place-items-center overflow-hidden font-semibold whitespace-nowrap text-white before:content-[attr(data-initials)] ${SIZES[size]} ${isSquare ? "rounded-[25%]" : "rounded-full"}`}
    >
      {url && isShown && (
        <img
          ref={notice}
          src={url}
          alt=""
          onLoad={(event) => notice(event.currentTarget)}
          className={`absolute inset-0 size-full object-cover indent-[100vw] ${loadedUrl === url ? "bg-surface" : ""}`}
        />
      )}
    </span>
  );
}
