export const codeIn = (mail) =>
  /^[A-Z\d]{10}$/m.exec(mail.map((it) => it.text).join("\n"))?.[0] ?? "0";

/** Asks for a code, and reads it in the inbox. */
export async function getCode(app, email, { api } = app.client()) {
  const { challenge } = await api.emailCode.request.mutate({ email });
  return { challenge, code: codeIn(await app.mail(email)) };
}
