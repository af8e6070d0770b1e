name: Deploy

on:
  workflow_run:
    workflows: [Test]
    types: [completed]
    branches: [main]

permissions:
  contents: read
  actions: read

jobs:
  deploy:
    # A push, because a fork's pull request can come from a branch that is also named main.
    if: github.event.workflow_run.conclusion == 'success' && github.event.workflow_run.event == 'push'
    runs-on: ubuntu-latest
    timeout-minutes: 25
    # On the job, so that a run which deploys nothing cannot cancel one that is waiting.
    concurrency: deploy
    env:
      HAS_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN != '' }}
      HAS_STAGING: ${{ secrets.STAGING_VARS != '' }}
    steps:
      # Test runs can finish, or be run again, in any order. So each deploy takes the newest commit that passed.
      - if: env.HAS_TOKEN == 'true'
        id: newest
        run: |
          sha=$(gh run list --repo "$GITHUB_REPOSITORY" --workflow Test --branch main --event push --status success --limit 1 --json headSha --jq '.[0].headSha')
          test -n "$sha"
          echo "sha=$sha" >> "$GITHUB_OUTPUT"
        env:
          GH_TOKEN: ${{ github.token }}
      - if: env.HAS_TOKEN == 'true'
        uses: actions/checkout@v5
        with:
          ref: ${{ steps.newest.outputs.sha }}
      - if: env.HAS_TOKEN == 'true'
        uses: actions/setup-node@v5
        with:
          node-version: 24
          cache: npm
      - if: env.HAS_TOKEN == 'true' && env.HAS_STAGING == 'true'
        run: npm run deploy -- --env staging
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          PROD_VARS: ${{ secrets.PROD_VARS }}
          STAGING_VARS: ${{ secrets.STAGING_VARS }}
      - if: env.HAS_TOKEN == 'true'
        run: npm run deploy
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          PROD_VARS: ${{ secrets.PROD_VARS }}
