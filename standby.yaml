AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: A standby for serverless-idr. It has a replica bucket, and answers scans from it.

# As in template.yaml, `sam build` writes out the YAML aliases.
Metadata:
  cfn-lint: {config: {ignore_checks: [W1100, W1101]}}

Parameters:
  ResolverUrl:
    Type: String
    AllowedPattern: https?://.+
    Description: The main stack's output PublicUrl.
  IdentifierPath:
    Type: String
    Default: identifiers
    Description: As in the main stack.
  DefaultNamespace:
    Type: String
    Default: gs1
    Description: As in the main stack.
  AppName:
    Type: String
    Default: serverless-idr
    Description: As in the main stack.
  DomainName:
    Type: String
    Default: ""
    Description: The domain to answer for, once you point it here.
  CertificateArn:
    Type: String
    Default: ""
    Description: An ACM certificate for DomainName, in this region.
  PrimaryAccountId:
    Type: String
    Default: ""
    AllowedPattern: ([0-9]{12})?
    Description: The main stack's account, if it is not this one.
  PromotedApiId:
    Type: String
    Default: ""
    Description: The output ApiId of a main stack on this bucket. It gets the domain, and replication is refused.

Rules:
  DomainNeedsCertificate:
    RuleCondition: !Not [!Equals [!Ref DomainName, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref CertificateArn, ""]]
        AssertDescription: DomainName needs CertificateArn.

Conditions:
  HasDomain: !Not [!Equals [!Ref DomainName, ""]]
  HasOtherAccount: !Not [!Equals [!Ref PrimaryAccountId, ""]]
  IsPromoted: !Not [!Equals [!Ref PromotedApiId, ""]]

Resources:
  Bucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      VersioningConfiguration: {Status: Enabled}
      BucketEncryption:
        ServerSideEncryptionConfiguration:
          - ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}
      PublicAccessBlockConfiguration:
        BlockPublicAcls: true
        BlockPublicPolicy: true
        IgnorePublicAcls: true
        RestrictPublicBuckets: true
      LifecycleConfiguration: # the main bucket's, since what expires there is not deleted here
        Rules:
          - {Id: JobListing, Status: Enabled, Prefix: _imports/by-time/, ExpirationInDays: 90}
          - {Id: Jobs, Status: Enabled, Prefix: _imports/jobs/, ExpirationInDays: 97}
          - Id: OldImportProgress
            Status: Enabled
            Prefix: _imports/
            ExpirationInDays: 104
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
          - Id: OldCatalogues
            Status: Enabled
            Prefix: _catalogue/
            ExpiredObjectDeleteMarker: true
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
          - {Id: OldChecks, Status: Enabled, Prefix: _checks/, NoncurrentVersionExpiration: {NoncurrentDays: 1}}
          - Id: OldScanTotals
            Status: Enabled
            Prefix: _scans/
            ExpiredObjectDeleteMarker: true
            NoncurrentVersionExpiration: {NoncurrentDays: 1}
          - {Id: ScanInbox, Status: Enabled, Prefix: _scans/inbox/, ExpirationInDays: 14}
          - {Id: UnreadScans, Status: Enabled, Prefix: _scans/unread/, ExpirationInDays: 14}
          - {Id: ScanIds, Status: Enabled, Prefix: _scans/seen/, ExpirationInDays: 30}

  BucketPolicy:
    Type: AWS::S3::BucketPolicy
    Properties:
      Bucket: !Ref Bucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt Bucket.Arn, &objects !Sub "${Bucket.Arn}/*"]
            Condition: {Bool: {aws:SecureTransport: "false"}}
          - !If
            - HasOtherAccount
            - Effect: Allow
              Principal: {AWS: !Sub "arn:${AWS::Partition}:iam::${PrimaryAccountId}:root"}
              Action: &replicate [s3:ReplicateObject, s3:ReplicateDelete, s3:ReplicateTags]
              Resource: *objects
            - !Ref AWS::NoValue
          # A region that comes back must not copy its old objects over newer ones.
          - !If
            - IsPromoted
            - {Effect: Deny, Principal: "*", Action: *replicate, Resource: *objects}
            - !Ref AWS::NoValue

  SharedLayer:
    Type: AWS::Serverless::LayerVersion
    Metadata: {BuildMethod: makefile, BuildArchitecture: x86_64}
    Properties:
      ContentUri: layers/
      CompatibleRuntimes: [python3.13]
      CompatibleArchitectures: [x86_64]
      RetentionPolicy: Delete
      PublishLambdaVersion: true

  ResolveFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile}
    Properties:
      AutoPublishAlias: live # template.yaml says why
      AutoPublishAliasAllProperties: true
      VersionDeletionPolicy: Delete
      Description: &settings !Sub ${AppName} ${DefaultNamespace} ${IdentifierPath} ${ResolverUrl}
      VersionDescription: *settings
      CodeUri: functions/resolve/
      Handler: idr_resolve.handler.handle
      Runtime: python3.13
      Architectures: [x86_64]
      MemorySize: 512
      Timeout: 28
      Layers: [!Ref SharedLayer]
      LoggingConfig: {LogGroup: !Ref Logs}
      Environment:
        Variables:
          READ_ONLY: "true"
          SCAN_REPORTS: "false"
          APP_NAME: !Ref AppName
          DEFAULT_NAMESPACE: !Ref DefaultNamespace
          IDENTIFIER_PATH: !Ref IdentifierPath
          OBJECT_STORAGE_BUCKET_NAME: !Ref Bucket
          RESOLVER_DOMAIN: !Ref ResolverUrl
      Policies:
        - Statement:
            - {Effect: Allow, Action: s3:ListBucket, Resource: !GetAtt Bucket.Arn}
            - {Effect: Allow, Action: s3:GetObject, Resource: *objects}
            - Effect: Deny
              Action: s3:GetObject
              Resource:
                - !Sub ${Bucket.Arn}/_keys/*
                - !Sub ${Bucket.Arn}/_imports/*
                - !Sub ${Bucket.Arn}/_undo/*
                - !Sub ${Bucket.Arn}/_catalogue/*
                - !Sub ${Bucket.Arn}/_checks/*
                - !Sub ${Bucket.Arn}/_scans/*
                - !Sub ${Bucket.Arn}/_history/*
                - !Sub ${Bucket.Arn}/_runs/*
                - !Sub ${Bucket.Arn}/_members/*
                - !Sub ${Bucket.Arn}/_changes/*

  Logs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: 30

  Api:
    Type: AWS::Serverless::Api
    Metadata: {cfn-lint: {config: {ignore_checks: [E1019]}}} # cfn-lint does not know SAM's ${Function.Alias}
    Properties:
      Name: !Ref AWS::StackName
      StageName: live
      OpenApiVersion: "3.0.1"
      AlwaysDeploy: true
      EndpointConfiguration: {Type: REGIONAL}
      DefinitionBody:
        openapi: "3.0.1"
        info: {title: !Ref AWS::StackName, version: "1.0"}
        x-amazon-apigateway-binary-media-types: ["*/*"]
        paths:
          /: &resolve
            get: &to-resolve
              responses: {}
              x-amazon-apigateway-integration:
                type: aws_proxy
                httpMethod: POST
                uri: !Sub arn:${AWS::Partition}:apigateway:${AWS::Region}:lambda:path/2015-03-31/functions/${ResolveFunction.Alias}/invocations
            head: *to-resolve
            options: *to-resolve
            post: *to-resolve
            put: *to-resolve
            patch: *to-resolve
            delete: *to-resolve
          /{proxy+}: *resolve

  ResolvePermission:
    Type: AWS::Lambda::Permission
    Properties:
      FunctionName: !Ref ResolveFunction.Alias
      Action: lambda:InvokeFunction
      Principal: apigateway.amazonaws.com
      SourceArn: !Sub arn:${AWS::Partition}:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*

  GatewayDomain:
    Type: AWS::ApiGateway::DomainName
    Condition: HasDomain
    Properties:
      DomainName: !Ref DomainName
      RegionalCertificateArn: !Ref CertificateArn
      EndpointConfiguration: {Types: [REGIONAL]}
      SecurityPolicy: TLS_1_2

  GatewayMapping:
    Type: AWS::ApiGateway::BasePathMapping
    Condition: HasDomain
    Properties:
      DomainName: !Ref GatewayDomain
      RestApiId: !If [IsPromoted, !Ref PromotedApiId, !Ref Api]
      Stage: !Ref Api.Stage

Outputs:
  BucketName:
    Description: For the main stack's ReplicaBucketName.
    Value: !Ref Bucket
  GatewayUrl:
    Value: !Sub https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}/live
  DomainTarget:
    Condition: HasDomain
    Description: Point DomainName here when the main region is lost.
    Value: !GetAtt GatewayDomain.RegionalDomainName
